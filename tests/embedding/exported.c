/* Turns the header's inline functions into ones that ctypes can call. */
#include <Python.h>
#include <math.h>
#include <stdint.h>
#define static
#define inline
#include <sca.h>
