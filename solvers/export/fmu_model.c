/* Solves the model at one instant: its algebraic loops, its start and its events. Functions return false on failure. */

enum { OK, WARNING, DISCARD, FAILED };
enum { UNKNOWNS = STATES + ALGEBRAICS + SOLVEDS, INDICATORS = MODES + DRIFTS, MOST_ROUNDS = 200 };

typedef void Logger(void *environment, int status, Text category, Text message);

/* Newton's method on `count` entries of the point, from `first`. */
typedef struct { Function *function; Lu *lu; Index first, count; } System;

/* The firings of one `when`: the last, the pause before it, and since when and how often the pauses have shrunk. */
typedef struct { double time, pause, since; int shrunk; } Firings;

/* All that changes in a run; an importer may save and restore it. */
typedef struct {
    double point[POINT_SIZE], nominal[UNKNOWNS + 1], held[TRIGGERS + 1], tolerance, next_corner, step;
    double last_rates[STATES + 1], anchor[ALGEBRAICS + 1], start_time, counted_since;
    Index events;
    Firings firings[TRIGGERS + 1];
    bool started, solved, terminated, anchored;
} State;

typedef struct {
    State state;
    System start, algebraic, projection;
    Logger *logger;
    void *environment;
    struct Integrator *integrator;
    bool variables_known, may_return_early;
    char message[1000];
    double variables[VARIABLES], before[POINT_SIZE], from[UNKNOWNS + 1], change[UNKNOWNS + 1];
    double out[OUT_SIZE + 1], work[WORK_SIZE + 1];
    bool rising[TRIGGERS + 1];
} Unit;

static bool fail(Unit *u, Text format, ...) {
    int length = snprintf(u->message, sizeof u->message, "At time %.9g s: ", u->state.point[0]);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(u->message + length, sizeof u->message - length, format, arguments);
    va_end(arguments);
    return false;
}

/* The next call overwrites what this returns. */
static double *call(Unit *u, Function *function) {
    const double *in[] = {u->state.point};
    double *out[] = {u->out};
    int number = 0;
    while (FUNCTION[number] != function) number++;
    function(in, out, NULL, u->work + WORK_START[number], 0);
    return u->out;
}

static bool all_finite(const double *values, Index count) {
    for (Index i = 0; i < count; i++) if (!isfinite(values[i])) return false;
    return true;
}

/* A branch may have no value beyond its threshold, as sqrt(h) under h > 0. Until the event, the other one stands in. */
static double *call_beyond(Unit *u, Function *function, Index count) {
    if (all_finite(call(u, function), count) || !MODES) return u->out;
    double *modes = u->state.point + FIRST_MODE, *kept = u->before + FIRST_MODE;
    memcpy(kept, modes, MODES * sizeof(double));
    memcpy(modes, call(u, model_relations), MODES * sizeof(double));
    call(u, function);
    memcpy(modes, kept, MODES * sizeof(double));
    return u->out;
}

/* The states keep their last rates there instead, so that they go on to where the event is. */
static double *call_motion(Unit *u, Function *function, Index count) {
    double *last = u->state.last_rates;
    if (all_finite(call(u, function), count)) memcpy(last, u->out, STATES * sizeof(double));
    else if (all_finite(call_beyond(u, function, count), count)) memcpy(u->out, last, STATES * sizeof(double));
    return u->out;
}

/* A pattern is packed as its size, the order of elimination, the starts of the columns, and the rows. */
static Lu *create_factors(const Index *pattern) {
    Index n = pattern[0];
    return lu_create(n, pattern + 1 + n, pattern + 2 + 2 * n, pattern + 1);
}

/* The size of a change of the unknowns of a system, relative to their own. */
static double relative_size(const Unit *u, const System *s, const double *change) {
    double size = 0;
    for (Index i = 0; i < s->count; i++)
        size = larger(size, fabs(change[i]) / (fabs(u->from[i]) + u->state.nominal[s->first - FIRST_STATE + i]));
    return all_finite(change, s->count) ? size : INFINITY;
}

/* The size of the Newton step from the point, which is left in `change`. */
static double newton_step(Unit *u, const System *s) {
    double *residual = call(u, s->function), *slopes = residual + s->lu->n;
    memcpy(u->from, u->state.point + s->first, s->count * sizeof(double));
    bool holds = true;
    for (Index i = 0; i < s->lu->n; i++) holds &= residual[i] == 0;
    for (Index p = 0; p < s->lu->starts[s->lu->n]; p++) if (!isfinite(slopes[p])) slopes[p] = 0;
    if (!holds && !lu_factor(s->lu, slopes)) return INFINITY;
    if (!holds) lu_solve(s->lu, residual);
    memcpy(u->change, residual, s->count * sizeof(double));
    return relative_size(u, s, u->change);
}

/* Steps are damped until the next one, with the same slopes, would be shorter (Deuflhard's monotonicity test). */
static bool newton(Unit *u, const System *s) {
    double *unknowns = u->state.point + s->first;
    for (int iteration = 0; s->lu->n && iteration < 300; iteration++) {
        double size = newton_step(u, s);
        if (!isfinite(size)) return false;
        for (double damping = 1;; damping /= 2) {
            for (Index i = 0; i < s->count; i++) unknowns[i] = u->from[i] - damping * u->change[i];
            if (size <= 1e-10) return true;
            double *next = call(u, s->function);
            lu_solve(s->lu, next);
            if (relative_size(u, s, next) <= (1 - damping / 4) * size) break;
            if (size <= 1e-7 || damping * size < 1e-9) {
                memcpy(unknowns, u->from, s->count * sizeof(double));
                return size <= 1e-7;  /* so small a step has met the rounding in the residual */
            }
        }
    }
    return !s->lu->n;
}

/* Newton's method from the point; then from nearby, since the slopes of a square or a root fail at zero. */
static bool solve(Unit *u, const System *s) {
    static const double shifts[] = {1e-3, -2e-3, 0.1, -0.2, 1, -2};
    double *unknowns = u->state.point + s->first, *nominal = u->state.nominal + s->first - FIRST_STATE;
    double *guess = u->before + s->first;
    memcpy(guess, unknowns, s->count * sizeof(double));
    for (size_t attempt = 0; attempt <= sizeof shifts / sizeof *shifts; attempt++) {
        for (Index i = 0; attempt && i < s->count; i++)
            unknowns[i] = guess[i] + shifts[attempt - 1] * (1 + 0.1 * (i % 7)) * (fabs(guess[i]) + nominal[i]);
        if (newton(u, s)) return true;
    }
    memcpy(unknowns, guess, s->count * sizeof(double));
    return fail(u, s == &u->start ? "no consistent start was found" : "the algebraic equations have no solution");
}

/* Solve with modes that agree with the solution. Wrong ones switch together, and if that goes on, one at a time. */
static bool agree(Unit *u, const System *s) {
    double *modes = u->state.point + FIRST_MODE;
    for (int round = 0; round < MOST_ROUNDS + 10 * MODES; round++) {
        bool solved = solve(u, s), switched = false;
        const double *truths = call(u, model_truths);
        for (Index i = 0; i < MODES && !(switched && round >= 10); i++) {
            switched |= modes[i] != truths[i];
            modes[i] = truths[i];
        }
        if (!switched) return solved;
    }
    return fail(u, "the conditions never agree with the solution that they give");
}

/* How far the states are from their constraints. At 1, an event puts them back. */
static double drift(Unit *u) {
    return fmin(newton_step(u, &u->projection) / (10 * u->state.tolerance), 1e6);
}

static void choose_table_rows(State *state) {
    double now = state->point[0] + 4 * DBL_EPSILON * fabs(state->point[0]);
    state->next_corner = INFINITY;
    for (Index table = 0; table < TABLES; table++) {
        Index first = TABLE_START[table], end = TABLE_START[table + 1], next = first;
        for (Index high = end; next < high;) {
            Index middle = (next + high) / 2;
            if (TABLE_TIME[middle] <= now) next = middle + 1; else high = middle;
        }
        Index row = next > first ? next - 1 : first;
        double *line = state->point + FIRST_LINE + 3 * table;
        line[0] = TABLE_TIME[row];
        line[1] = TABLE_VALUE[row];
        line[2] = next > first && next < end ? (TABLE_VALUE[next] - line[1]) / (TABLE_TIME[next] - line[0]) : 0;
        if (next < end) state->next_corner = fmin(state->next_corner, TABLE_TIME[next]);
    }
}

/* Carry out the actions of the `when`s that are rising, and the discrete equations. All values are read first. */
static bool assign(Unit *u, bool *changed) {
    const double *values = call(u, model_new_values);
    double *point = u->state.point;
    *changed = false;
    for (Index i = 0; i < ASSIGNMENTS; i++) {
        const Assignment *a = ASSIGNMENT + i;
        if (a->trigger >= 0 && !u->rising[a->trigger]) continue;
        if (!isfinite(values[i])) return fail(u, "%s is set to %g", a->name, values[i]);
        for (Index j = 0; a->trigger >= 0 && j < i; j++)
            if (ASSIGNMENT[j].target == a->target && u->rising[ASSIGNMENT[j].trigger]
                && fabs(values[j] - values[i]) > 1e-9 * fabs(values[i]))
                return fail(u, "two events set %s at once, to %g and to %g", a->name, values[j], values[i]);
        *changed |= point[a->target] != values[i];
        if (a->trigger >= 0) point[a->target] = values[i];
    }
    for (Index i = 0; i < ASSIGNMENTS; i++) {
        const Assignment *a = ASSIGNMENT + i;
        bool overruled = false;
        for (Index j = 0; a->trigger < 0 && ASSIGNMENT[j].trigger >= 0; j++)
            overruled |= ASSIGNMENT[j].target == a->target && u->rising[ASSIGNMENT[j].trigger];
        if (a->trigger < 0 && !overruled) point[a->target] = values[i];
    }
    return true;
}

static bool check_requirements(Unit *u) {
    const double *holds = call(u, model_requirements);
    for (Index i = 0; i < REQUIREMENTS; i++) if (!holds[i]) return fail(u, "%s", REQUIREMENT[i]);
    return true;
}

static bool check_range(Unit *u, const Variable *v, double value) {
    return (value >= v->low && value <= v->high)
        || fail(u, "%s is %g, outside its range from %g to %g", v->name, value, v->low, v->high);
}

static bool find_start(Unit *u) {
    State *state = &u->state;
    for (Index i = FIRST_STATE; i < FIRST_SETTING; i++) state->point[i] = FIRST_POINT[i];
    choose_table_rows(state);
    for (int pass = 0; pass < 2; pass++)  /* the start of a discrete variable may read a guess */
        memcpy(state->point + FIRST_STATE, call(u, model_guesses), (UNKNOWNS + DISCRETES) * sizeof(double));
    memcpy(state->nominal, call(u, model_nominals), UNKNOWNS * sizeof(double));
    memset(u->rising, 0, sizeof u->rising);
    bool changed = true;
    for (int round = 0; changed; round++) {
        if (round == MOST_ROUNDS) return fail(u, "the discrete equations never settle");
        if (!agree(u, &u->start) || !assign(u, &changed)) return false;
    }
    memcpy(state->held, call(u, model_conditions), TRIGGERS * sizeof(double));
    const double *values = call(u, model_variables);
    for (Index i = 0; i < VARIABLES; i++)
        if (VARIABLE[i].is_parameter && !check_range(u, VARIABLE + i, values[i])) return false;
    return true;
}

static void invalidate(Unit *u) { u->state.solved = u->variables_known = false; }

/* In model exchange, every solve at one time starts from the same values. The rates are then a function of the states
   to the last bit, without which an importer's difference quotients near zero are noise and can freeze its solver. */
static void drop_anchor(Unit *u) {
    memcpy(u->state.anchor, u->state.point + u->algebraic.first, ALGEBRAICS * sizeof(double));
}

/* Bring the point up to date with whatever the importer has set. */
static bool update(Unit *u) {
    State *state = &u->state;
    if (!state->solved && state->anchored)
        memcpy(state->point + u->algebraic.first, state->anchor, ALGEBRAICS * sizeof(double));
    if (!state->solved) state->solved = state->started ? solve(u, &u->algebraic) : find_start(u);
    return state->solved;
}

static bool event_is_due(Unit *u) {
    const double *truths = call(u, model_truths);
    for (Index i = 0; i < MODES; i++) if (truths[i] != u->state.point[FIRST_MODE + i]) return true;
    return DRIFTS && drift(u) >= 1;
}

static bool chatters(State *state) {
    if (++state->events % 1000) return false;
    double time = state->point[0], taken = time - state->counted_since;
    state->counted_since = time;
    return taken < 1e-6 + 1e-5 * (time - state->start_time);
}

/* Firings that converge on one instant, as a ball's bounces do, must be caught before one is too small to be seen. */
static bool converges(Firings *f, double time) {
    double pause = time - f->time;
    f->shrunk = pause > 0 && pause < 0.99 * f->pause ? f->shrunk + 1 : 0;
    if (!f->shrunk) f->since = f->time;
    f->time = time;
    f->pause = pause;
    return f->shrunk >= 3 && pause < 3e-4 * (time - f->since);
}

/* Switch modes, fire `when`s and apply discrete equations, until nothing changes. */
static bool settle(Unit *u) {
    State *state = &u->state;
    invalidate(u);
    choose_table_rows(state);
    if (chatters(state)) return fail(u, "a condition chatters: it switches again and again with no time passing");
    bool changed = true;
    for (int round = 0; changed; round++) {
        if (round == MOST_ROUNDS) return fail(u, "the events keep setting each other off");
        if (!agree(u, &u->algebraic)) return false;
        const double *holds = call(u, model_conditions);
        for (Index i = 0; i < TRIGGERS; i++) {
            u->rising[i] = holds[i] > state->held[i];
            state->held[i] = holds[i];
            if (u->rising[i] && converges(state->firings + i, state->point[0]))
                return fail(u, "%s fires ever faster, and would never get past this instant", TRIGGER[i].name);
            if (u->rising[i] && TRIGGER[i].termination) {
                state->terminated = true;
                if (u->logger) u->logger(u->environment, OK, "logEvents", TRIGGER[i].termination);
            }
        }
        double drifted = DRIFTS ? drift(u) : 0;
        if (!assign(u, &changed)) return false;
        if (DRIFTS && drift(u) > 10 * (1 + drifted)) return fail(u, "the values that an event sets break a constraint");
        /* Not at every event, since it could move a relation back over the threshold that it has just passed. */
        if (drifted > 0.5) {
            if (!newton(u, &u->projection)) return fail(u, "the states cannot be brought back to their constraints");
            changed = true;
        }
    }
    state->solved = true;
    drop_anchor(u);
    return state->terminated || check_requirements(u);
}

static bool read_all(Unit *u, Function *function, double *values, Index count) {
    if (!update(u)) return false;
    if (DRIFTS) u->state.point[FIRST_DRIFT] = drift(u);
    memcpy(values, call_beyond(u, function, count), count * sizeof(double));
    return true;
}

static bool read_rates(Unit *u, double *rates) {
    if (!update(u)) return false;
    memcpy(rates, call_motion(u, model_rates, STATES), STATES * sizeof(double));
    return all_finite(rates, STATES) || fail(u, "a derivative is not finite");
}
