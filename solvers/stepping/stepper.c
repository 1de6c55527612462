/* The stepper in C. It mirrors interpreted.py function by function, and the comments there explain the steps.
   native.py puts the method's numbers, sparse_lu.c and stalls.c before this file. */

enum { PAUSED, CORNER, CROSSING, INACCURATE, NOT_FINITE, SINGULAR };
enum { SAMPLE_COUNT = sizeof SAMPLES / sizeof *SAMPLES, EARLY_COUNT = sizeof EARLY_SAMPLES / sizeof *EARLY_SAMPLES };

typedef struct {
    double t, h, longest, before, after, rtol, atol;
    Index segment, output, outputs, fresh, worst, steps, rejected, aimless;
} Progress;

typedef struct { void (*call)(void *); void *context; double *out; } Routine;

typedef struct {
    Progress *progress;
    Routine rhs, jacobian, indicators, algebraic, projection;
    Lu *iteration_lu, *algebraic_lu, *projection_lu;
    Index states, n, relations, watched, signals_at, signals, indicators_need_correction;
    Index *needs_caller;
    double *point, *y, *failed_at, *absolute, *relative, *corners, *segments, *times, *outputs;
    double *peak, *k, *dense, *start, *end, *defect, *matrix, *samples, *floors, *allowed, *last_rhs, *residual, *last_point;
    double step_start, step_length;
} Stepper;

static double *run(const Routine *routine) { routine->call(routine->context); return routine->out; }

static int note_failure(Stepper *s) {
    memcpy(s->failed_at, s->point, (1 + s->n) * sizeof(double));
    return NOT_FINITE;
}

static int all_finite(const double *values, Index count) {
    double sums[4] = {0};  /* stay 0 unless a value is infinite or NaN; there are four so that they overlap */
    Index i = 0;
    for (; i + 4 <= count; i += 4) for (int j = 0; j < 4; j++) sums[j] += values[i + j] * 0;
    for (; i < count; i++) sums[0] += values[i] * 0;
    return sums[0] + sums[1] + sums[2] + sums[3] == 0;
}

/* sum = base + the first `terms` stages, weighted. `terms` is a constant wherever this is inlined. */
static inline void combine(double *restrict sum, const double *restrict base, const double *restrict weights,
                           const double *restrict k, int terms, Index stride, Index count) {
    for (Index i = 0; i < count; i++) {
        double value = base ? base[i] : 0;
        for (int j = 0; j < terms; j++) value += weights[j] * k[j * stride + i];
        sum[i] = value;
    }
}

static double tolerance(const Stepper *s, Index i, double size) {
    return s->absolute[i] + s->relative[i] * larger(size, s->peak[i]);
}

static int newton(Stepper *s, const Routine *routine, Lu *lu, Index first, Index count) {
    double *y = s->point + 1;
    for (int iteration = 0; lu->n && iteration < 8; iteration++) {
        double *excess = run(routine), size = 0;
        for (Index p = 0; p < lu->starts[lu->n]; p++) if (!isfinite(excess[lu->n + p])) excess[lu->n + p] = 0;
        if (!all_finite(excess, lu->n) || !lu_factor(lu, excess + lu->n)) return 0;
        lu_solve(lu, excess);
        for (Index i = 0; i < count; i++) {
            y[first + i] -= excess[i];
            size = larger(size, fabs(excess[i]) / tolerance(s, first + i, fabs(y[first + i])));
        }
        if (size <= CORRECTED) break;
    }
    return 1;
}

static int correct(Stepper *s) {
    return newton(s, &s->projection, s->projection_lu, 0, s->states)
        && newton(s, &s->algebraic, s->algebraic_lu, s->states, s->n - s->states);
}

static void interpolate(Stepper *s, double time) {
    Index n = s->n;
    const double *restrict d = s->dense, *restrict start = s->start;
    double *restrict y = s->point + 1, f = (time - s->step_start) / s->step_length;
    s->point[0] = time;
    for (Index i = 0; i < n; i++) y[i] = start[i] + f * (d[i] + (1 - f) * (d[n + i] + f * (d[2 * n + i] + f * d[3 * n + i])));
}

EXPORT void probe(Stepper *s, double time) {
    interpolate(s, time);
    if (s->indicators_need_correction) correct(s);
    run(&s->indicators);
}

EXPORT void emit(Stepper *s, double time) {
    Progress *p = s->progress;
    for (; p->output < p->outputs && s->times[p->output] < time; p->output++) {
        interpolate(s, s->times[p->output]);
        correct(s);
        memcpy(s->outputs + p->output * s->n, s->point + 1, s->n * sizeof(double));
    }
}

static void go_to(Stepper *s, double time, const double *y) {
    s->point[0] = time;
    memcpy(s->point + 1, y, s->n * sizeof(double));
}

/* The hubs' rows have no right side. They spill past the n values, into room that is free at the time. */
static void solve_iteration(Stepper *s, double *values) {
    memset(values + s->n, 0, (s->iteration_lu->n - s->n) * sizeof(double));
    lu_solve(s->iteration_lu, values);
}

static int take_stages(Stepper *s, double t, double h) {
    Index n = s->n;
    Lu *lu = s->iteration_lu;
    const double *slopes = s->jacobian.out, *rate = slopes + lu->starts[lu->n];
    for (Index column = 0; column < lu->n; column++)
        for (Index p = lu->starts[column]; p < lu->starts[column + 1]; p++)
            s->matrix[p] = (lu->rows[p] == column && column < s->states ? 1 / (GAMMA * h) : 0) - slopes[p];
    if (!lu_factor(lu, s->matrix)) return SINGULAR;
#pragma GCC unroll 8
    for (int i = 0; i < STAGES; i++) {
        double *k = s->k + i * n, *f = s->rhs.out, weights[STAGES];
        s->point[0] = t + NODES[i] * h;
        combine(s->point + 1, s->y, A + i * STAGES, s->k, i, n, n);
        if (!all_finite(run(&s->rhs), n)) return note_failure(s);
        for (Index j = 0; RATES[i] != 0 && j < n; j++) f[j] += RATES[i] * h * rate[j];
        for (int j = 0; j < i; j++) weights[j] = C[i * STAGES + j] / h;
        combine(k, f, weights, s->k, i, n, s->states);
        memcpy(k + s->states, f + s->states, (n - s->states) * sizeof(double));
        if (i == STAGES - 1) {
            memcpy(s->last_point, s->point + 1, n * sizeof(double));
            memcpy(s->last_rhs, f, n * sizeof(double));
            memcpy(s->residual, k, n * sizeof(double));
        }
        solve_iteration(s, k);
    }
    for (int row = 0; row < 4; row++) combine(s->dense + row * n, NULL, DENSE + row * STAGES, s->k, STAGES, n, n);
    for (Index i = 0; i < n; i++) { s->start[i] = s->y[i]; s->end[i] = s->y[i] + s->dense[i]; }
    s->step_start = t; s->step_length = h;
    return 0;
}

static int measure_error(Stepper *s, double *error) {
    Index n = s->n;
    const double *d = s->dense, *last = s->k + (STAGES - 1) * n;
    interpolate(s, s->step_start + s->step_length / 2);
    if (!all_finite(run(&s->rhs), n)) return note_failure(s);
    memcpy(s->defect, s->rhs.out, n * sizeof(double));
    for (Index i = 0; i < s->states; i++) s->defect[i] -= (d[i] + (d[2 * n + i] + d[3 * n + i]) / 4) / s->step_length;
    solve_iteration(s, s->defect);
    if (!all_finite(s->end, n) || !all_finite(s->defect, n)) return INACCURATE;
    *error = 0;
    for (Index i = 0; i < n; i++) {
        s->allowed[i] = tolerance(s, i, larger(fabs(s->y[i]), fabs(s->end[i])));
        double size = larger(fabs(last[i]), fabs(s->defect[i])) / s->allowed[i];
        if (size > *error) { *error = size; s->progress->worst = i; }
    }
    return 0;
}

static int check_for_stall(Stepper *s) {
    LastStage last = {s->iteration_lu, s->jacobian.out, s->states, s->n, 1 / (GAMMA * s->step_length),
                      s->last_point, s->k + (STAGES - 1) * s->n, s->allowed, s->residual, s->defect};
    if (!has_suspects(&last)) return 0;
    s->point[0] = s->step_start + s->step_length;
    double share = stretch_correction(&last, s->point + 1);
    Index row = stalled_row(&last, share, s->last_rhs, run(&s->rhs));
    if (row < 0) return 0;
    s->progress->worst = row;
    return INACCURATE;
}

static int is_aimless(const Stepper *s, double error) {
    for (Index i = 0; i < s->states; i++) if (fabs(s->dense[i]) >= AIMLESS * error * s->allowed[i]) return 0;
    return error > 0.1;
}

static int sample_indicators(Stepper *s, double end_time) {
    Index count = s->watched;
    for (int j = 1; j < SAMPLE_COUNT; j++) {
        probe(s, j == SAMPLE_COUNT - 1 ? end_time : s->step_start + SAMPLES[j] * s->step_length);
        if (s->indicators.out[count] != 0) return note_failure(s);
        memcpy(s->samples + j * count, s->indicators.out, count * sizeof(double));
    }
    return 0;
}

static double dot(const double *weights, const double *g) {
    double sum = 0;
    for (int j = 0; j < SAMPLE_COUNT; j++) sum += weights[j] * g[j];
    return sum;
}

static double lowest_point(const double *g, double *where) {
    double fine[FINE + 1];
    int at = 0;
    for (int j = 0; j <= FINE; j++) if ((fine[j] = dot(ON_FINE_GRID + j * SAMPLE_COUNT, g)) < fine[at]) at = j;
    int middle = at < 1 ? 1 : at > FINE - 1 ? FINE - 1 : at;
    double bend = fine[middle - 1] - 2 * fine[middle] + fine[middle + 1], value = 0;
    double vertex = bend > 0 ? (middle + (fine[middle - 1] - fine[middle + 1]) / (2 * bend)) / FINE : -1;
    for (int power = SAMPLE_COUNT - 1; power >= 0; power--) value = value * vertex + dot(QUARTIC + power * SAMPLE_COUNT, g);
    int better = vertex > 0 && vertex < 1 && value < fine[at];
    *where = better ? vertex : (double)at / FINE;
    return better ? value : fine[at];
}

static double first_crossing(const double *g) {
    int j = 1;
    while (g[j] >= 0) j++;
    return SAMPLES[j - 1] + (SAMPLES[j] - SAMPLES[j - 1]) * g[j - 1] / (g[j - 1] - g[j]);
}

static double judge_indicators(Stepper *s, int stiff) {
    const Progress *p = s->progress;
    double growth = MOST_GROWTH;
    for (Index i = 0; i < s->watched; i++) {
        double g[SAMPLE_COUNT], least = INFINITY, size = 0, where;
        int kink = i >= s->relations;
        double side = kink && (s->samples[i] != 0 ? s->samples[i] : s->samples[s->watched + i]) < 0 ? -1 : 1;
        for (int j = 0; j < SAMPLE_COUNT; j++) g[j] = side * s->samples[j * s->watched + i];
        if (!all_finite(g, SAMPLE_COUNT)) continue;
        g[0] = larger(g[0], 0);
        for (int j = 0; j < SAMPLE_COUNT; j++) { least = smaller(least, g[j]); size = larger(size, fabs(g[j])); }
        double doubt = QUARTIC_SHARE * fabs(dot(QUARTIC + (SAMPLE_COUNT - 1) * SAMPLE_COUNT, g));
        double floor = p->atol + 1e-12 * size + s->floors[i], allowed = MOST_GROWTH, margin = 0.2 * size;
        if (least >= 0.7 * size) {
            margin = least;
        } else if (!((kink ? g[SAMPLE_COUNT - 1] : least) < 0)) {
            margin = lowest_point(g, &where);
            if (margin < -floor - doubt) allowed = smaller(larger(where, LEAST_GROWTH), 0.8);
        } else if (kink && stiff && least < -floor && (where = first_crossing(g)) < NEAR_THE_END) {
            allowed = smaller(larger(where / (SAFETY * (1 + NEAR_THE_END) / 2), LEAST_GROWTH), NEAR_THE_END);
        }
        double bearable = 0.02 * fabs(margin) + p->rtol * size + floor;
        if (doubt * MOST_GROWTH * MOST_GROWTH * MOST_GROWTH * MOST_GROWTH > bearable)
            allowed = smaller(allowed, larger(sqrt(sqrt(bearable / doubt)), LEAST_GROWTH));
        if (allowed < 1 && s->step_length < 1e-9 * fabs(s->step_start)) s->floors[i] += 10 * larger(doubt, -margin);
        else growth = smaller(growth, allowed);
    }
    return growth;
}

static int any_negative(const double *values, Index count) {
    for (Index i = 0; i < count; i++) if (values[i] < 0) return 1;
    return 0;
}

static int bracket_crossing(Stepper *s, double end_time) {
    Progress *p = s->progress;
    p->before = s->step_start;
    for (int j = 0; p->fresh && s->relations && j < EARLY_COUNT; j++) {
        p->after = larger(s->step_start + EARLY_SAMPLES[j] * s->step_length, nextafter(s->step_start, INFINITY));
        probe(s, p->after);
        if (any_negative(s->indicators.out, s->relations)) return 1;
    }
    for (int j = 1; j < SAMPLE_COUNT; j++) {
        p->after = j == SAMPLE_COUNT - 1 ? end_time : s->step_start + SAMPLES[j] * s->step_length;
        if (any_negative(s->samples + j * s->watched, s->relations)) return 1;
        p->before = p->after;
    }
    return 0;
}

static double fastest_rate(const Stepper *s) {
    const Lu *lu = s->iteration_lu;
    double rate = 0;
    for (Index column = 0; column < s->states; column++)
        for (Index p = lu->starts[column]; p < lu->starts[column + 1]; p++)
            if (lu->rows[p] == column) rate = larger(rate, fabs(s->jacobian.out[p]));
    return rate;
}

/* Returns 0 with the end of an accepted step in `end_time`, or the reason why none could be taken. */
static int step(Stepper *s, int watching, double *end_time) {
    Progress *p = s->progress;
    double t = p->t, corner = s->corners[p->segment], most = MOST_GROWTH;
    go_to(s, t, s->y);
    double *slopes = run(&s->jacobian);
    for (Index i = 0; i < s->iteration_lu->starts[s->iteration_lu->n] + s->n; i++) if (!isfinite(slopes[i])) slopes[i] = 0;
    if (watching) memcpy(s->samples, run(&s->indicators), s->watched * sizeof(double));
    for (;; most = 1, p->rejected++) {
        double wish = smaller(p->h, p->longest), error = 0, growth = LEAST_GROWTH;
        *end_time = t + 1.05 * wish >= corner ? corner : t + smaller(wish, (corner - t) / 2);
        if (*end_time == t) *end_time = nextafter(t, INFINITY);
        double h = *end_time - t;
        int failure = take_stages(s, t, h);
        if (!failure) failure = measure_error(s, &error);
        if (!failure && error <= 1) failure = check_for_stall(s);
        if (!failure) growth = larger(SAFETY * pow(larger(error, 1e-10), -0.2), LEAST_GROWTH);
        if (!failure && error > 1) failure = INACCURATE;
        if (!failure && watching) {
            double allowed = (failure = sample_indicators(s, *end_time))
                ? LEAST_GROWTH : judge_indicators(s, h * fastest_rate(s) > STIFF);
            growth = smaller(growth, SAFETY * allowed);
            if (!failure && allowed < 1) failure = INACCURATE;
        }
        if (!failure) {
            p->aimless += is_aimless(s, error);
            p->h = larger(h * smaller(growth, most), growth >= 1 && h < wish ? wish : 0);
            return 0;
        }
        p->h = h * smaller(growth, SAFETY);
        if (p->h < 8 * DBL_EPSILON * fabs(t) || p->h < 1e-100) return failure;
    }
}

EXPORT int advance(Stepper *s, Index allowance, int watching) {
    Progress *p = s->progress;
    for (; allowance > 0; allowance--) {
        double end_time;
        int failure = step(s, watching, &end_time);
        if (failure) return failure;
        p->steps++;
        if (watching && bracket_crossing(s, end_time)) return CROSSING;
        emit(s, end_time);
        go_to(s, end_time, s->end);
        correct(s);
        memcpy(s->y, s->point + 1, s->n * sizeof(double));
        for (Index i = s->states; i < s->n; i++) s->peak[i] = larger(s->peak[i], fabs(s->y[i]));
        p->t = end_time; p->fresh = 0;
        if (end_time < s->corners[p->segment]) continue;
        if (s->needs_caller[p->segment]) return CORNER;
        p->segment++;
        memcpy(s->point + s->signals_at, s->segments + p->segment * s->signals, s->signals * sizeof(double));
    }
    return PAUSED;
}

EXPORT Lu *create_lu(Index n, const Index *starts, const Index *rows, const Index *order) {
    return lu_create(n, starts, rows, order);
}

EXPORT void destroy_lu(Lu *lu) { lu_destroy(lu); }

/* Pivots from an earlier run would make the last bits of this one depend on it. */
EXPORT void forget_pivots(Stepper *s) {
    s->iteration_lu->factored = s->algebraic_lu->factored = s->projection_lu->factored = 0;
}
