// SCA as one would first write it in C++: std::mt19937, libm, one coordinate at a time.
// Usage: plain_sca FUNCTION DIM AGENTS ITERATIONS SEED. Prints the best value and the seconds taken.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <limits>
#include <random>
#include <string>
#include <vector>

using Point = std::vector<double>;
constexpr double pi = 3.141592653589793;

double sphere(const Point& x) {
    double sum = 0;
    for (double v : x) sum += v * v;
    return sum;
}

double rastrigin(const Point& x) {
    double sum = 0;
    for (double v : x) sum += v * v - 10 * std::cos(2 * pi * v) + 10;
    return sum;
}

double griewank(const Point& x) {
    double sum = 0, product = 1;
    for (std::size_t j = 0; j < x.size(); ++j) {
        sum += x[j] * x[j];
        product *= std::cos(x[j] / std::sqrt(j + 1.0));
    }
    return sum / 4000 - product + 1;
}

double ackley(const Point& x) {
    double squares = 0, cosines = 0;
    for (double v : x) {
        squares += v * v;
        cosines += std::cos(2 * pi * v);
    }
    return 20 - 20 * std::exp(-0.2 * std::sqrt(squares / x.size())) + std::exp(1.0) - std::exp(cosines / x.size());
}

template <double cost(const Point&)>
double minimize(double limit, int dim, int count, int iterations, unsigned seed) {
    // Two generators with one seed, as in the thesis, so that stream="thesis" visits the same points.
    std::mt19937 first(seed), rng(seed);
    std::uniform_real_distribution<double> place(-limit, limit), angle(0, 2 * pi), weight(0, 2), coin(0, 1);
    std::vector<Point> agents(count, Point(dim));
    for (Point& x : agents)
        for (double& v : x) v = place(first);

    Point best;
    double least = std::numeric_limits<double>::infinity();
    for (int t = 0;; ++t) {
        for (const Point& x : agents) {
            double value = cost(x);
            if (value < least) {
                least = value;
                best = x;
            }
        }
        if (t == iterations) return least;

        double r1 = 2 - t * (2.0 / iterations);
        for (Point& x : agents) {
            for (int j = 0; j < dim; ++j) {
                double r2 = angle(rng), r3 = weight(rng), r4 = coin(rng);
                double wave = r4 < 0.5 ? std::sin(r2) : std::cos(r2);
                x[j] = std::clamp(x[j] + r1 * wave * std::fabs(r3 * best[j] - x[j]), -limit, limit);
            }
        }
    }
}

int main(int argc, char** argv) {
    if (argc != 6) return 2;
    std::string name = argv[1];
    int dim = std::stoi(argv[2]), count = std::stoi(argv[3]), iterations = std::stoi(argv[4]);
    unsigned seed = std::stoul(argv[5]);

    auto start = std::chrono::steady_clock::now();
    double least;
    if (name == "sphere") least = minimize<sphere>(100, dim, count, iterations, seed);
    else if (name == "rastrigin") least = minimize<rastrigin>(5.12, dim, count, iterations, seed);
    else if (name == "griewank") least = minimize<griewank>(600, dim, count, iterations, seed);
    else if (name == "ackley") least = minimize<ackley>(32, dim, count, iterations, seed);
    else return 2;
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    std::printf("%.17g %.6f\n", least, taken.count());
}
