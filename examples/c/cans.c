/* A C program that embeds Python: the can of least surface for each of several volumes. */
#include <sca.h>
#include <stdio.h>

static const double PI = 3.141592653589793;

/* x[0] is the radius and x[1] the height. */
static double surface(int dim, double *x, void *data) {
    return 2 * PI * x[0] * (x[0] + x[1]);
}

static void share_of_volume(int dim, double *x, int size, double *values, void *data) {
    values[0] = PI * x[0] * x[0] * x[1] / *(const double *)data;
}

static int set_up(sca_workspace *workspace) {
    const double lower[] = {1, 1}, upper[] = {20, 40}, at_least[] = {1}, at_most[] = {INFINITY};
    PyObject *settings = Py_BuildValue("{s:i}", "max_evals", 10000);
    int status = settings ? sca_set_objective(workspace, surface) : SCA_NO_MEMORY;
    if (status == SCA_OK) status = sca_add_constraint(workspace, share_of_volume, 1, at_least, at_most);
    if (status == SCA_OK) status = sca_prepare(workspace, 2, lower, upper, settings);
    Py_XDECREF(settings);
    return status;
}

int main(void) {
    Py_Initialize();
    sca_workspace *workspace = sca_new();
    if (!workspace) {
        PyErr_Print();
        return 1;
    }
    int status = set_up(workspace);

    /* From here on Python takes no part. */
    Py_BEGIN_ALLOW_THREADS
    for (double volume = 250; volume <= 1000 && status == SCA_OK; volume += 250) {
        status = sca_solve(workspace, 1, NULL, &volume);
        if (status == SCA_OK) {
            const double *x = sca_x(workspace);
            printf("%4.0f ml: radius %.2f cm, height %.2f cm, surface %.2f cm2\n", volume, x[0], x[1],
                   sca_fun(workspace));
        }
    }
    Py_END_ALLOW_THREADS

    if (status != SCA_OK) fprintf(stderr, "%s\n", sca_message(workspace));
    sca_free(workspace);
    return Py_FinalizeEx() < 0 || status != SCA_OK;
}
