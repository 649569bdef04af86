// The functions that the library exports, which ../native.py loads, and the list of calls.
#include "models/calls.h"
#include "tangles/calls.h"

#ifdef _WIN32
#define VISIBLE __declspec(dllexport)
#else
#define VISIBLE __attribute__((visibility("default")))
#endif
#define EXPORT extern "C" VISIBLE

#define QUOTED(text) #text
#define TEXT_OF(macro) QUOTED(macro)

namespace {

struct Entry {
    const char* name;
    void (*describe)(std::string& json);
    void (*run)(Session& session, const u32* arguments, Vec<u32>& out);
};

template <class Call>
constexpr Entry entry(const char* name) {
    auto describe = [](std::string& json) {
        Call arguments{};
        decltype(arguments.answer(std::declval<Session&>())) answer{};
        Describer describer{json};
        json += "\"arguments\": ", describer(arguments),
            json += ", \"answer\": ", describer(answer);
    };
    auto run = [](Session& session, const u32* words, Vec<u32>& out) {
        Call arguments{};
        Reader{words}(arguments);
        auto answer = arguments.answer(session);
        Writer{out}(answer);
    };
    return {name, describe, run};
}

constexpr Entry CALLS[] = {
    entry<NarrowOrders>("narrow_orders"),
    entry<Placements>("placements"),
    entry<StartSweep>("start_sweep"),
    entry<MergeStates>("merge_states"),
    entry<SetLanguage>("set_language"),
    entry<CountAll>("count_all"),
    entry<SearchLeast>("search_least"),
    entry<LowerBounds>("lower_bounds"),
    entry<ListTransitions>("list_transitions"),
    entry<StartQuartets>("start_quartets"),
    entry<Unshown>("unshown"),
    entry<SearchFewestConflicts>("fewest_conflicts"),
    entry<Identify>("identify"),
    entry<Fit<Coalescent>>("fit_coalescent"),
    entry<Expect<Coalescent>>("expect_coalescent"),
    entry<Fit<Drift>>("fit_drift"),
    entry<Expect<Drift>>("expect_drift"),
    entry<TallyQuartets>("tally_quartets"),
};

}  // namespace

// Names the sources that this was built from. Python looks for it in the file before loading that.
// It is not const, so that it lies late in the file, and a file that is cut short lacks it.
extern "C" {
VISIBLE char built_from[] = TEXT_OF(SOURCES_DIGEST);
}

// The calls in order, as a JSON list of {"name", "arguments", "answer"}.
EXPORT const char* describe_calls() {
    static const std::string described = [] {
        // The records that are made only to be described may allocate.
        static Budget ample;
        ample.start(~u64(0), ~u64(0), nullptr);
        current_budget = &ample;
        std::string json = "[";
        for (const Entry& each : CALLS) {
            json += "{\"name\": \"" + std::string(each.name) + "\", ";
            each.describe(json);
            json += "},";
        }
        json.back() = ']';
        return json;
    }();
    return described.c_str();
}

EXPORT void* open_session() { return new (std::nothrow) Session; }

EXPORT void close_session(void* session) { delete static_cast<Session*>(session); }

// Runs a call. Returns null, with the answer in `result`, or else the name of what went wrong.
// "stopped" loses no finished work. After any other failure, the session is empty.
EXPORT const char* call(void* handle, int which, const u32* arguments, u64 budget, u64 share,
                        int (*may_go_on)(), const u32** result, u64* length) {
    Session& session = *static_cast<Session*>(handle);
    current_budget = &session.budget;
    session.budget.start(budget, share, may_go_on);
    const char* failure;
    try {
        CALLS[which].run(session, arguments, session.answer.emplace());
        *result = session.answer->data();
        *length = session.answer->size();
        return nullptr;
    } catch (const Stopped&) {
        return "stopped";
    } catch (const OverBudget&) {
        failure = "over budget";
    } catch (const std::bad_alloc&) {
        failure = "allocation failed";
    }
    session.problem.reset();
    session.sweep.reset();
    session.quartets.reset();
    return failure;
}
