// The kernel's entry points. ../native.py is the other side, and describes each call's words.
#include <optional>

#include "exact.h"
#include "order.h"
#include "placements.h"
#include "search.h"

#ifdef _WIN32
#define EXPORT extern "C" __declspec(dllexport)
#else
#define EXPORT extern "C" __attribute__((visibility("default")))
#endif

namespace {

enum Call { ORDERS, PLACEMENTS, START_SWEEP, SETTLE, SEARCH, LOWER_BOUND, TRANSITIONS };
enum Status { DONE, STOPPED, OVER_BUDGET };

struct Session {
    Budget budget;
    std::optional<Sweep> sweep;
    std::optional<Vec<u32>> answer;
};

void write_list(Words words, Vec<u32>& out) {
    out.push_back(u32(words.size()));
    out.insert(out.end(), words.begin(), words.end());
}

void write_lists(const Numbering& lists, Vec<u32>& out) {
    out.push_back(lists.size());
    for (u32 number = 0; number < lists.size(); number++) write_list(lists[number], out);
}

void orders(Reader& reader, Vec<u32>& out) {
    u32 vertices = reader.word(), beam = reader.word(), wanted = reader.word();
    out = narrow_orders(vertices, reader.list(), beam, wanted);
}

void placements(Reader& reader, Vec<u32>& out) {
    Vec<Junction> junctions;
    for (u32 count = reader.word(); count--;) junctions.emplace_back(reader);
    Numbering tag_sets;
    spelt(orientations(junctions), junctions, tag_sets).write(out);
    write_lists(tag_sets, out);
}

// Some words to weigh: those of an automaton that have one of some ends and no barred letter.
struct Question {
    Sweep& sweep;
    u32 probes;
    Alphabet alphabet;
    Automaton words;

    Question(Reader& reader, Sweep& sweep)
        : sweep(sweep), probes(reader.word()), alphabet(read_alphabet(reader, sweep)), words(reader) {
        Words wanted = reader.list();
        for (u32& end : words.ends) end = std::count(wanted.begin(), wanted.end(), end) ? 0 : NONE;
        words = words.minimal([&](u32 layer, u32 letter) { return alphabet[layer][letter].multiplicity; });
    }

    void settle(Vec<u32>& out) const {
        Numbering values;
        settled(words, alphabet, sweep, probes, values).write(out);
        write_lists(values, out);
    }
};

template <class Work>
void in_doubles_if_possible(Work work) {
    try {
        work(double());
    } catch (const Overflow&) {
        work(Wide());
    }
}

template <int PROBES>
void search(Question& question, Reader& reader) {
    u32 keep = reader.word(), most_witnesses = reader.word();
    Words ceiling = reader.list();
    in_doubles_if_possible([&](auto real) {
        auto& [sweep, probes, alphabet, words] = question;
        Search<decltype(real), PROBES> search(words, alphabet, sweep, keep, most_witnesses);
        if (ceiling.size()) search.set_ceiling(ceiling);
        words = search.run();
    });
}

// For each probe: a bound and the slack that divides it, as doubles, and the bound's scale.
template <int PROBES>
void lower_bound(Question& question, Reader& reader, Vec<u32>& out) {
    u32 most_witnesses = reader.word();
    in_doubles_if_possible([&](auto real) {
        auto& [sweep, probes, alphabet, words] = question;
        Bounds<decltype(real), PROBES> bounds(words, alphabet, sweep, most_witnesses);
        for (auto each : bounds.of(0, 0, 0).at) {
            Wide bound = widened(each);
            double numbers[] = {bound.mantissa, widened(bounds.slack()).mantissa, double(bound.scale)};
            out.resize(out.size() + sizeof numbers / 4);
            std::memcpy(&out.back() + 1 - sizeof numbers / 4, numbers, sizeof numbers);
        }
    });
}

// For each layer of one word: (state, weight, target) for each transition that can be reached.
void transitions(Reader& reader, Sweep& sweep, Vec<u32>& out) {
    Alphabet alphabet = read_alphabet(reader, sweep);
    Vec<u32> here{0}, next, found;
    for (u32 layer = 0; layer < sweep.length(); layer++) {
        const Letter& letter = alphabet[layer][0];
        for (u32 state : here)
            for (Weight which : WEIGHTS)
                if (letter.uses(which))
                    for (u32 target : sweep.targets(layer, letter.passage, which, state)) {
                        found.insert(found.end(), {state, u32(which), target});
                        next.push_back(target & ~OPENS);
                    }
        write_list(found, out);
        sort_distinct(next);
        here.swap(next);
        next.clear(), found.clear();
    }
}

void answer(Session& session, Call call, Reader reader, Vec<u32>& out) {
    if (call == ORDERS) return orders(reader, out);
    if (call == PLACEMENTS) return placements(reader, out);
    if (call == START_SWEEP) return void(session.sweep.emplace(reader));
    if (call == TRANSITIONS) return transitions(reader, *session.sweep, out);
    Question question(reader, *session.sweep);
    bool is_plain = question.probes == 1;
    if (call == LOWER_BOUND) {
        if (!question.words.is_empty()) (is_plain ? lower_bound<1> : lower_bound<3>)(question, reader, out);
        return;
    }
    if (call == SEARCH && !question.words.is_empty()) (is_plain ? search<1> : search<3>)(question, reader);
    question.settle(out);
}

}  // namespace

EXPORT void* open_session() { return new (std::nothrow) Session; }

EXPORT void close_session(void* session) { delete static_cast<Session*>(session); }

// After any status but DONE, the session's sweep is gone.
EXPORT int call(void* handle, int which, const u32* words, u64 most_bytes, int (*may_go_on)(),
                const u32** result, u64* length) {
    Session& session = *static_cast<Session*>(handle);
    current_budget = &session.budget;
    session.budget.start(most_bytes, may_go_on);
    Status status = OVER_BUDGET;
    try {
        answer(session, Call(which), {words}, session.answer.emplace());
        *result = session.answer->data();
        *length = session.answer->size();
        return DONE;
    } catch (const Stopped&) {
        status = STOPPED;
    } catch (const OverBudget&) {
    } catch (const std::bad_alloc&) {
    }
    session.sweep.reset();
    return status;
}
