// What Python can ask of the models. These calls keep nothing, so any thread may make them.
#pragma once
#include "coalescent.h"
#include "drift.h"
#include "gene_trees.h"
#include "rules.h"

struct Session;

struct Identify {
    Vec<Network> networks;
    Rules rules;
    FIELDS(networks, rules)

    // Three words for each network: the halves of its key, and how many taxa should be admixed and
    // are not. The last is NONE if it is no network, or breaks another rule.
    Vec<u32> answer(Session&) {
        Vec<u32> words;
        Rooted rooted;
        for (const Network& network : networks) {
            bool is_allowed = rooted.direct(network) && rules.allow(rooted);
            u64 key = is_allowed ? key_of(rooted) : 0;
            words.insert(words.end(),
                         {u32(key), u32(key >> 32), is_allowed ? rules.unmet(rooted) : NONE});
            current_budget->spend(network.edges());
        }
        return words;
    }
};

struct Fitted {
    Network network;
    double score;
    u32 has_converged;
    FIELDS(network, score, has_converged)
};

// Fits each network from its own parameters, and from `starts - 1` others. Arc `held`, if there is
// one, keeps its gamma. The edges of each answer point away from a root.
template <class Model>
struct Fit {
    typename Model::Data data;
    Vec<Network> networks;
    Stopping stopping;
    u32 starts, held;
    FIELDS(data, networks, stopping, starts, held)

    Vec<Fitted> answer(Session&) {
        Vec<Fitted> fits;
        Model model(data);
        Rooted rooted;
        Parameters box;
        Minimiser minimiser;
        for (Network& network : networks) {
            rooted.direct(network, held);
            model.load(network, rooted, box);
            if (held != NONE) {
                u32 share = model.share_of(held);
                box.low[share] = box.high[share] = box.values[share];
            }
            Minimum best = minimiser.run(model, box, stopping);
            Vec<double> best_point = box.values;
            for (u32 start = 1; start < starts; ++start) {
                box.values = best_point;
                scatter(model, rooted, start, box);
                Stopping sooner = stopping;
                sooner.bar = std::min(stopping.bar, best.value + 1e4 * stopping.tolerance);
                Minimum found = minimiser.run(model, box, sooner);
                if (found.value < best.value - stopping.tolerance)
                    best = found, best_point = box.values;
            }
            model.store(best_point, rooted, network);
            network.tails = rooted.tail, network.heads = rooted.head;
            fits.push_back({std::move(network), best.value, best.has_converged});
        }
        return fits;
    }

private:
    // Only cycles give the score more than one minimum, so the other edges keep their lengths.
    void scatter(Model& model, const Rooted& rooted, u32 start, Parameters& box) const {
        u64 seed = mixed(start);
        auto random = [&] { return 0.1 + 0.8 * double(mixed(++seed) >> 40) / (1 << 24); };
        Vec<u8> is_on_cycle;
        rooted.level(is_on_cycle);
        for (u32 edge = 0; edge < is_on_cycle.size(); ++edge)
            if (is_on_cycle[edge]) model.scatter_length(edge, random(), box.values);
        each_share(rooted, [&](u32 arc) {
            if (arc != held) box.values[model.share_of(arc)] = random();
        });
    }
};

struct Expectation {
    double score;
    Vec<u32> counted_edges;
    // By the model's own parameters.
    Vec<double> gradient;
    FIELDS(score, counted_edges, gradient)
};

// Fills `expected` with what a network leads one to expect, with its parameters as they are.
template <class Model>
struct Expect {
    typename Model::Data data;
    Network network;
    Borrowed<double> expected;
    FIELDS(data, network, expected)

    Expectation answer(Session&) {
        Model model(data);
        Rooted rooted;
        Parameters box;
        rooted.direct(network);
        model.load(network, rooted, box);
        double score = model.value(box.values);
        model.expect(expected);
        model.slope(box.values);
        return {score, model.counted_edges(), box.values};
    }
};

// Adds to counts[run][set of four][pairing]. The taxa of a set are in order, and may be repeated.
struct TallyQuartets {
    Forest forest;
    u32 taxa, trees, most_quadruples;
    Borrowed<u32> fours;
    Borrowed<float> counts;
    FIELDS(forest, taxa, trees, most_quadruples, fours, counts)

    Vec<u32> answer(Session&) {
        std::size_t sets = fours.size() / 4, runs = counts.size() / (3 * sets), root = 0;
        GeneTree tree;
        for (u64 number = 0; number < trees; ++number) {
            root = tree.read(forest, root, taxa);
            float* run = &counts[number * runs / trees * 3 * sets];
            for (std::size_t set = 0; set < sets; ++set)
                tree.vote(&fours[4 * set], most_quadruples, number * sets + set, run + 3 * set);
            current_budget->spend(sets);
        }
        return {};
    }
};
