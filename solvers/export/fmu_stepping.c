/* Co-simulation: the simulator's Rosenbrock method on y = (x, z), between the importer's communication points. */

enum { SIZE = STATES + ALGEBRAICS, STAGES = sizeof NODES / sizeof *NODES - 1, LOOKS = sizeof SAMPLES / sizeof *SAMPLES - 1 };

typedef struct Integrator {
    Lu *lu;
    double time, length, y[SIZE + 1], k[STAGES][SIZE + 1], dense[4][SIZE + 1], slopes[OUT_SIZE + 1], matrix[OUT_SIZE + 1];
    double allowed[SIZE + 1], last_point[SIZE + 1], last_rhs[SIZE + 1], residual[SIZE + 1], work[SIZE + 1];
} Integrator;

static void add_multiple(double *sum, double factor, const double *term, Index count) {
    for (Index i = 0; i < count; i++) sum[i] += factor * term[i];
}

static void interpolate(Unit *u, double time) {
    const Integrator *s = u->integrator;
    double f = (time - s->time) / s->length, *y = u->state.point + FIRST_STATE;
    u->state.point[0] = time;
    for (Index i = 0; i < SIZE; i++)
        y[i] = s->y[i] + f * (s->dense[0][i] + (1 - f) * (s->dense[1][i] + f * (s->dense[2][i] + f * s->dense[3][i])));
    invalidate(u);
}

static bool is_stalled(Unit *u, Index tested) {
    Integrator *s = u->integrator;
    LastStage last = {s->lu, s->slopes, STATES, SIZE, 1 / (GAMMA * s->length),
                      s->last_point, s->k[STAGES - 1], s->allowed, s->residual, s->work};
    if (!has_suspects(&last)) return false;
    u->state.point[0] = s->time + s->length;
    double share = stretch_correction(&last, u->state.point + FIRST_STATE);
    Index row = stalled_row(&last, share, s->last_rhs, call_motion(u, model_motion, SIZE));
    return row >= 0 && row < tested;
}

/* Take the stages of a step, and give its error relative to the tolerance. */
static double try_step(Unit *u) {
    Integrator *s = u->integrator;
    Lu *lu = s->lu;
    double h = s->length, *y = u->state.point + FIRST_STATE, error = 0;
    for (Index column = 0; column < SIZE; column++)
        for (Index p = lu->starts[column]; p < lu->starts[column + 1]; p++)
            s->matrix[p] = (lu->rows[p] == column && column < STATES ? 1 / (GAMMA * h) : 0) - s->slopes[p];
    if (!lu_factor(lu, s->matrix)) return INFINITY;
    memset(s->dense, 0, sizeof s->dense);
    for (int i = 0; i < STAGES; i++) {
        u->state.point[0] = s->time + NODES[i] * h;
        memcpy(y, s->y, SIZE * sizeof(double));
        for (int j = 0; j < i; j++) add_multiple(y, A[i * STAGES + j], s->k[j], SIZE);
        memcpy(s->k[i], call_motion(u, model_motion, SIZE), SIZE * sizeof(double));
        if (i == STAGES - 1) {
            memcpy(s->last_point, y, SIZE * sizeof(double));
            memcpy(s->last_rhs, s->k[i], SIZE * sizeof(double));
        }
        add_multiple(s->k[i], RATES[i] * h, s->slopes + lu->starts[SIZE], SIZE);
        for (int j = 0; j < i; j++) add_multiple(s->k[i], C[i * STAGES + j] / h, s->k[j], STATES);
        if (i == STAGES - 1) memcpy(s->residual, s->k[i], SIZE * sizeof(double));
        lu_solve(lu, s->k[i]);
        if (!all_finite(s->k[i], SIZE)) return INFINITY;
        for (int row = 0; row < 4; row++) add_multiple(s->dense[row], DENSE[row * STAGES + i], s->k[i], SIZE);
    }
    /* The defect at the middle tests the polynomial, on which events are found. */
    interpolate(u, s->time + h / 2);
    double *defect = call_motion(u, model_motion, SIZE);
    for (Index i = 0; i < STATES; i++) defect[i] -= (s->dense[0][i] + (s->dense[2][i] + s->dense[3][i]) / 4) / h;
    lu_solve(lu, defect);
    /* z is solved afresh after the step, so it need only stay on its branch. It may jump, however short the step. */
    Index tested = h > 1e-7 * larger(fabs(s->time), 1) ? SIZE : STATES;
    for (Index i = 0; i < SIZE; i++) {
        double size = fabs(y[i]) + (i < STATES ? 0.01 : 1) * u->state.nominal[i];
        s->allowed[i] = size * (i < STATES ? u->state.tolerance : larger(u->state.tolerance, 1e-3));
        if (i < tested) error = larger(error, larger(fabs(s->k[STAGES - 1][i]), fabs(defect[i])) / s->allowed[i]);
    }
    return all_finite(defect, SIZE) && !(error <= 1 && is_stalled(u, tested)) ? error : INFINITY;
}

static bool is_eventful(Unit *u, double time) {
    interpolate(u, time);
    return !update(u) || event_is_due(u);
}

/* Go to the end of the step just taken, or to the first instant in it at which an event is due. */
static void finish_step(Unit *u, double end) {
    const Integrator *s = u->integrator;
    double low = s->time, high = end;
    for (int look = 1; look < LOOKS; look++, low = high) {
        high = look == LOOKS - 1 ? end : s->time + SAMPLES[look] * s->length;
        if (!is_eventful(u, high)) continue;
        for (int halving = 0; halving < 60; halving++) {
            double middle = (low + high) / 2;
            if (middle <= low || middle >= high) break;
            if (is_eventful(u, middle)) high = middle; else low = middle;
        }
        interpolate(u, high);
        u->state.step = s->length / 1000;  /* the next event may come very soon, as a small bounce does */
        return;
    }
}

static bool take_step(Unit *u, double limit) {
    Integrator *s = u->integrator;
    State *state = &u->state;
    Index count = s->lu->starts[SIZE] + SIZE;
    s->time = state->point[0];
    memcpy(s->y, state->point + FIRST_STATE, SIZE * sizeof(double));
    memcpy(s->slopes, call(u, model_slopes), count * sizeof(double));
    for (Index i = 0; i < count; i++) if (!isfinite(s->slopes[i])) s->slopes[i] = 0;
    if (!(state->step > 0)) state->step = 1e-6 * (limit - s->time);
    for (;;) {
        double wish = larger(state->step, 16 * DBL_EPSILON * fabs(s->time));
        double end = s->time + 1.05 * wish >= limit ? limit : s->time + wish;
        s->length = end - s->time;
        double error = try_step(u), growth = SAFETY * pow(larger(error, 1e-10), -0.2);
        state->step = s->length * fmin(larger(growth, LEAST_GROWTH), MOST_GROWTH);
        if (error <= 1) {
            if (growth >= 1) state->step = larger(state->step, wish);
            finish_step(u, end);
            return true;
        }
        if (state->step < 16 * DBL_EPSILON * fabs(s->time) || state->step < 1e-100) {
            state->point[0] = s->time;
            memcpy(state->point + FIRST_STATE, s->y, SIZE * sizeof(double));
            return fail(u, "the step size fell to nothing");
        }
    }
}

static bool advance(Unit *u, double end) {
    State *state = &u->state;
    double checked = state->point[0];
    for (Index steps = 1;; steps++) {
        if (steps % 100000 == 0) {
            if (state->point[0] - checked < 1e-5 * (end - checked)) return fail(u, "the run has stalled");
            checked = state->point[0];
        }
        bool is_due = state->point[0] >= state->next_corner || !update(u) || event_is_due(u);
        if (!(is_due ? settle(u) : check_requirements(u))) return false;
        if (state->terminated || state->point[0] >= end) return true;
        if (!take_step(u, fmin(end, state->next_corner))) return false;
    }
}
