// The kernel's entry points. The modules beside this folder write each call's words.
#include <memory>
#include <optional>

#include "conflicts.h"
#include "exact.h"
#include "learning.h"
#include "order.h"
#include "placements.h"
#include "search.h"

#ifdef _WIN32
#define EXPORT extern "C" __declspec(dllexport)
#else
#define EXPORT extern "C" __attribute__((visibility("default")))
#endif

namespace {

enum Call { ORDERS, PLACEMENTS, START_SWEEP, LEARN, ASK, SETTLE, SEARCH, LOWER_BOUND, TRANSITIONS,
 START_QUARTETS, UNSHOWN, FEWEST_CONFLICTS };
enum Status { DONE, STOPPED, OVER_BUDGET };

void write_list(Words words, Vec<u32>& out) {
    out.push_back(u32(words.size()));
    out.insert(out.end(), words.begin(), words.end());
}

void write_lists(const Numbering& lists, Vec<u32>& out) {
    out.push_back(lists.size());
    for (u32 number = 0; number < lists.size(); number++) write_list(lists[number], out);
}

// Bounds in whichever numbers and for however many probes.
struct Guide {
    virtual ~Guide() = default;
    virtual Automaton search(u32 keep, Words ceiling, Words prefix) = 0;
    virtual void write_bounds(Vec<u32>& out) = 0;
};

template <class Real, int PROBES>
struct GuideOf : Guide {
    Bounds<Real, PROBES> bounds;

    GuideOf(const Automaton& words, const Alphabet& alphabet, Sweep& sweep, u32 most_witnesses)
        : bounds(words, alphabet, sweep, most_witnesses) {}

    Automaton search(u32 keep, Words ceiling, Words prefix) override {
        return Search<Real, PROBES>(bounds, keep, ceiling, prefix).run();
    }

    // For each probe, three doubles: a bound's mantissa, its scale, and the slack that divides it.
    void write_bounds(Vec<u32>& out) override {
        for (Real each : bounds.of_all_words().at) {
            Wide bound = widened(each), slack = widened(bounds.slack());
            double numbers[] = {bound.mantissa, double(bound.scale), slack.mantissa};
            u32 words[sizeof numbers / 4];
            std::memcpy(words, numbers, sizeof numbers);
            out.insert(out.end(), std::begin(words), std::end(words));
        }
    }
};

// Words to weigh: those of an automaton that have one end and no barred letter.
class Question {
public:
    Question(Words arguments, Sweep& sweep)
        : held(arguments.begin(), arguments.end()),
          reader{held.data()},
          sweep(sweep),
          probes(reader.word()),
          most_witnesses(reader.word()),
          alphabet(read_alphabet(reader, sweep)),
          words(reader) {
        u32 wanted = reader.word();
        for (u32& end : words.ends) end = end == wanted ? 0 : NONE;
        words = words.minimal(
            [&](u32 layer, u32 letter) { return alphabet[layer][letter].multiplicity > 0; });
    }

    void settle(const Automaton& some, Vec<u32>& out) const {
        Numbering values;
        settled(some, alphabet, sweep, probes, values).write(out);
        write_lists(values, out);
    }
    void settle(Vec<u32>& out) const { settle(words, out); }

    void search(Reader arguments, Vec<u32>& out) {
        u32 keep = arguments.word();
        Words ceiling = arguments.list(), prefix = arguments.list();
        if (words.is_empty()) return settle(out);
        guided([&] { settle(guide->search(keep, ceiling, prefix), out); });
    }

    void write_bounds(Vec<u32>& out) {
        if (!words.is_empty()) guided([&] { guide->write_bounds(out); });
    }

private:
    Vec<u32> held;
    Reader reader;
    Sweep& sweep;
    u32 probes, most_witnesses;
    Alphabet alphabet;
    Automaton words;
    // Kept from one search to the next, as parts of a language need much the same bounds.
    std::unique_ptr<Guide> guide;

    template <class Real>
    void start_guide() {
        guide.reset();
        if (probes == 1) guide.reset(new GuideOf<Real, 1>(words, alphabet, sweep, most_witnesses));
        else guide.reset(new GuideOf<Real, 3>(words, alphabet, sweep, most_witnesses));
    }

    template <class Work>
    void guided(Work work) {
        try {
            if (!guide) start_guide<double>();
            work();
        } catch (const Overflow&) {
            start_guide<Wide>();
            work();
        }
    }
};

struct Session {
    Budget budget;
    std::optional<Sweep> sweep;
    std::optional<Question> question;
    std::optional<Quartets> quartets;
    std::optional<Vec<u32>> answer;
};

void orders(Reader reader, Vec<u32>& out) {
    u32 vertices = reader.word(), beam = reader.word(), wanted = reader.word();
    out = narrow_orders(vertices, reader.list(), beam, wanted);
}

void placements(Reader reader, Vec<u32>& out) {
    Vec<Junction> junctions;
    for (u32 count = reader.word(); count--;) junctions.emplace_back(reader);
    Numbering tag_sets;
    spelt(orientations(junctions), junctions, tag_sets).write(out);
    write_lists(tag_sets, out);
}

// For each layer of one word: (state, weight, target) for each transition that can be reached.
void transitions(const Alphabet& word, Sweep& sweep, Vec<u32>& out) {
    Vec<u32> here{0}, next, found;
    for (u32 layer = 0; layer < sweep.length(); layer++) {
        const Letter& letter = word[layer][0];
        for (Weight which : WEIGHTS) {
            if (!letter.uses(which)) continue;
            for (u32 state : here) {
                for (u32 target : sweep.targets(layer, letter.passage, which, state)) {
                    found.insert(found.end(), {state, u32(which), target});
                    next.push_back(target & ~OPENS);
                }
            }
        }
        write_list(found, out);
        sort_distinct(next);
        here.swap(next);
        next.clear(), found.clear();
    }
}

Vec<Words> read_lists(Reader& reader) {
    Vec<Words> lists;
    for (u32 count = reader.word(); count--;) lists.push_back(reader.list());
    return lists;
}

void start_quartets(Reader reader, std::optional<Quartets>& quartets) {
    Vec<Words> neighbours = read_lists(reader);
    quartets.emplace(neighbours, reader.list());
}

void fewest_conflicts(Reader reader, Quartets& quartets, Vec<u32>& out) {
    u32 end = reader.word(), most = reader.word(), keep = reader.word();
    ConflictLetters letters = read_lists(reader);
    Automaton all(reader);
    FewestConflicts search(quartets, all, end, letters);
    search.run(most, keep).write(out);
    out.push_back(search.least_left_out);
}

void answer(Session& session, Call call, Words arguments, Vec<u32>& out) {
    Reader reader{arguments.begin()};
    auto& [budget, sweep, question, quartets, _] = session;
    switch (call) {
        case ORDERS: return orders(reader, out);
        case PLACEMENTS: return placements(reader, out);
        case START_SWEEP: return void(sweep.emplace(reader));
        case LEARN: return learn_futures(*sweep, read_alphabet(reader, *sweep));
        case ASK: return void(question.emplace(arguments, *sweep));
        case SETTLE: return question->settle(out);
        case SEARCH: return question->search(reader, out);
        case LOWER_BOUND: return question->write_bounds(out);
        case START_QUARTETS: return start_quartets(reader, quartets);
        case UNSHOWN: return write_list(unshown(*quartets, reader.list()), out);
        case FEWEST_CONFLICTS: return fewest_conflicts(reader, *quartets, out);
        case TRANSITIONS: return transitions(read_alphabet(reader, *sweep), *sweep, out);
    }
}

}  // namespace

EXPORT void* open_session() { return new (std::nothrow) Session; }

EXPORT void close_session(void* session) { delete static_cast<Session*>(session); }

// A stop loses no finished work. After OVER_BUDGET, the session's sweep is gone.
EXPORT int call(void* handle, int which, const u32* words, u64 count, u64 most_bytes,
                int (*may_go_on)(), const u32** result, u64* length) {
    Session& session = *static_cast<Session*>(handle);
    current_budget = &session.budget;
    session.budget.start(most_bytes, may_go_on);
    try {
        answer(session, Call(which), {words, std::size_t(count)}, session.answer.emplace());
        *result = session.answer->data();
        *length = session.answer->size();
        return DONE;
    } catch (const Stopped&) {
        return STOPPED;
    } catch (const OverBudget&) {
    } catch (const std::bad_alloc&) {
    }
    session.question.reset();
    session.sweep.reset();
    session.quartets.reset();
    return OVER_BUDGET;
}
