/* The types that the generated tables use. */

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Only the FMI functions are visible, so that two units in one process never call each other's equations. */
#ifdef _WIN32
#define FMI_EXPORT __declspec(dllexport)
#else
#define FMI_EXPORT __attribute__((visibility("default")))
#pragma GCC visibility push(hidden)
#endif

typedef const char *Text;
typedef int Function(const double **in, double **out, int64_t *unused, double *work, int memory);

/* A value given to a variable goes to the point at `setting` before the start, and at `target` after it; -1 forbids. */
typedef struct { Text name; int64_t setting, target; double low, high; bool is_parameter; } Variable;

typedef struct { Text name, termination; } Trigger;

/* An action of a `when`, or a discrete equation if `trigger` is -1. */
typedef struct { int64_t trigger, target; Text name; } Assignment;

static inline double larger(double a, double b) { return a > b ? a : b; }
