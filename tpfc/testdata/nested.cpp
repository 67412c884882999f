// Functions that are never called, among lines that are run.
static int seed() { return 1; }

int before() { return 2; }

int initialized = seed();

template <class F> static int perhaps(bool call, F f) { return call ? f() : 0; }

extern "C" void NEST() {
    auto lines = [] {
        return 3;
    };
    int sum = perhaps(false, lines);
    sum += perhaps(false, [] { return 4; });
    struct local {
        int operator()() {
            return 5;
        }
    };
    sum += perhaps(false, local());
    initialized = sum + perhaps(true, [] { return 6; });
}

int after() { return 7; }
