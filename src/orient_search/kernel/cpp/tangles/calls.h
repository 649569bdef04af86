// What Python can ask of the kernel. A call is a struct: its FIELDS are the arguments, and `answer`
// does the work. interface.cpp lists the calls by name.
#pragma once
#include <optional>

#include "conflicts.h"
#include "merging.h"
#include "order.h"
#include "placements.h"
#include "problem.h"

// All that the kernel keeps for one Python object between calls.
struct Session {
    Budget budget;
    std::optional<Sweep> sweep;
    std::optional<Problem> problem;
    std::optional<Quartets> quartets;
    std::optional<Vec<u32>> answer;
};

// The answer of a call that only changes its session.
using Nothing = Vec<u32>;

struct NarrowOrders {
    u32 vertices, beam, wanted;
    Vec<u32> ends;
    FIELDS(vertices, ends, beam, wanted)

    Vec<Vec<u32>> answer(Session&) { return narrow_orders(vertices, ends, beam, wanted); }
};

struct Placements {
    Vec<Junction> junctions;
    FIELDS(junctions)

    PlacementWords answer(Session&) { return placement_words(junctions); }
};

struct StartSweep {
    Vec<StopEdges> stops;
    Vec<u32> is_loaded;
    FIELDS(stops, is_loaded)

    Nothing answer(Session& session) { return session.sweep.emplace(stops, is_loaded), Nothing(); }
};

struct MergeStates {
    Alphabet alphabet;
    FIELDS(alphabet)

    Nothing answer(Session& session) {
        find_passages(alphabet, *session.sweep);
        merge_states(*session.sweep, alphabet);
        return {};
    }
};

// The next three calls are about the words that this one names.
struct SetLanguage {
    Automaton automaton;
    u32 end, probes, most_witnesses;
    Alphabet alphabet;
    FIELDS(automaton, end, alphabet, probes, most_witnesses)

    Nothing answer(Session& session) {
        find_passages(alphabet, *session.sweep);
        session.problem.emplace(*session.sweep, std::move(automaton), end, std::move(alphabet),
                                probes, most_witnesses);
        return {};
    }
};

struct CountAll {
    NO_FIELDS

    CountedWords answer(Session& session) { return session.problem->count_all(); }
};

struct SearchLeast {
    u32 keep;
    Number ceiling;
    Vec<u32> prefix;
    FIELDS(keep, ceiling, prefix)

    CountedWords answer(Session& session) { return session.problem->least(keep, ceiling, prefix); }
};

struct LowerBounds {
    NO_FIELDS

    Vec<LowerBound> answer(Session& session) { return session.problem->lower_bounds(); }
};

// For each layer, the transitions that one word can reach. Python sums polynomials along them.
struct ListTransitions {
    // One letter for each layer.
    Alphabet word;
    FIELDS(word)

    // Four columns of a table. `weights` are positions in a triple.
    struct Layer {
        Vec<u32> sources, weights, targets, opens_block;
        FIELDS(sources, weights, targets, opens_block)
    };

    Vec<Layer> answer(Session& session) {
        Sweep& sweep = *session.sweep;
        find_passages(word, sweep);
        Vec<Layer> layers(sweep.length());
        Vec<u32> states{0};
        for (u32 layer = 0; layer < sweep.length(); layer++) {
            const Letter& letter = word[layer][0];
            Layer& found = layers[layer];
            for (Weight which : WEIGHTS) {
                if (!letter.uses(which)) continue;
                for (u32 state : states) {
                    for (u32 target : sweep.targets(layer, letter.passage, which, state)) {
                        found.sources.push_back(state);
                        found.weights.push_back(which);
                        found.targets.push_back(target & ~OPENS);
                        found.opens_block.push_back(target >= OPENS);
                    }
                }
            }
            states = found.targets;
            sort_distinct(states);
        }
        return layers;
    }
};

// The next two calls are about the quartets that this one names. Vertices are numbered by layer.
struct StartQuartets {
    Vec<Vec<u32>> neighbours;
    // Four vertices for each quartet.
    Vec<u32> ends;
    FIELDS(neighbours, ends)

    Nothing answer(Session& session) {
        session.quartets.emplace(Vec<Words>(neighbours.begin(), neighbours.end()), ends);
        return {};
    }
};

struct Unshown {
    Vec<u32> inward;
    FIELDS(inward)

    Vec<u32> answer(Session& session) { return unshown(*session.quartets, inward); }
};

struct SearchFewestConflicts {
    Automaton automaton;
    u32 end, most, keep;
    ConflictLetters alphabet;
    FIELDS(automaton, end, alphabet, most, keep)

    struct Found {
        Automaton automaton;
        u32 least_left_out;
        FIELDS(automaton, least_left_out)
    };

    Found answer(Session& session) {
        FewestConflicts search(*session.quartets, automaton, end, alphabet);
        Automaton found = search.run(most, keep);
        return {std::move(found), search.least_left_out};
    }
};
