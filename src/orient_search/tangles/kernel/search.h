// Branch and bound over the words of an automaton. Floats only discard a word that is beaten by
// more than their error; exact.h settles the words that are left.
#pragma once
#include <cstring>

#include "bounds.h"

// The whole placements met so far that may yet rule others out.
template <class Real, int PROBES>
class Rivals {
public:
    using Value = Point<Real, PROBES>;

    // A factor that covers the error of a rival and of a bound together.
    Value slack;

    explicit Rivals(u64 keep) : keep(keep) {}

    void add(const Value& value, u64 multiplicity) {
        auto later = [](const Value& one, const Rival& other) { return one.at[0] < other.value.at[0]; };
        rivals.insert(std::upper_bound(rivals.begin(), rivals.end(), value, later), {value, multiplicity});
        total += multiplicity;
        if (PROBES == 1) {
            for (; total - rivals.back().multiplicity >= keep; rivals.pop_back())
                total -= rivals.back().multiplicity;
        } else if (rivals.size() >= next_clearing) {
            Vec<Rival> all = std::move(rivals);
            rivals.clear();
            for (const Rival& rival : all)
                if (!rule_out(rival.value)) rivals.push_back(rival);
            next_clearing = 2 * rivals.size();
        }
    }

    // Whether `keep` placements beat whatever is at least `bound`.
    bool rule_out(const Value& bound) const {
        if (PROBES == 1) return total >= keep && (rivals.back().value * slack).beats(bound);
        u64 beaten = 0;
        for (const Rival& rival : rivals) {
            if (!(rival.value.at[0] < bound.at[0])) break;
            if ((rival.value * slack).beats(bound) && (beaten += rival.multiplicity) >= keep) return true;
        }
        return false;
    }

private:
    struct Rival {
        Value value;
        u64 multiplicity;
    };
    u64 keep, total = 0;
    std::size_t next_clearing = 8;
    // In the order of their first probe.
    Vec<Rival> rivals;
};

template <class Real, int PROBES>
class Search {
public:
    using Value = Point<Real, PROBES>;
    u64 visits = 0;

    Search(const Automaton& words, const Alphabet& alphabet, Sweep& sweep, u32 keep, u32 most_witnesses)
        : bounds(words, alphabet, sweep, most_witnesses), words(words), sweep(sweep), keep(keep),
          rivals(keep), frames(sweep.length()), alive(sweep.length() + 1) {
        left.layers.resize(sweep.length());
    }

    Bounds<Real, PROBES> bounds;

    // Rules out all that is above a value which `keep` placements are known to reach.
    void set_ceiling(Words limbs) { rivals.add(Value::of(approximately<Real>(limbs)), keep); }

    // The words that are not ruled out.
    Automaton run() {
        frames[0].open({{0, Value::of(1)}}, 0, 1);
        branch(0);
        for (u32 layer = 0;;) {
            Frame& frame = frames[layer];
            if (frame.tried == frame.branches.size()) {
                u32 state = close(layer);
                if (!layer--) break;
                frames[layer].record(state);
                continue;
            }
            Branch& next = frame.branches[frame.tried++];
            if (next.is_bounded && rivals.rule_out(next.bound)) continue;
            u64 multiplicity = frame.multiplicity * bounds.steps[layer][next.letter].multiplicity;
            multiplicity = std::min<u64>(multiplicity, keep);
            if (layer + 1 == sweep.length()) {
                frame.record(finish(next.bound, multiplicity));
            } else if (u32 state = alive[layer + 1].find(key(next.counts, next.control)); state != NONE) {
                frame.record(state);
            } else {
                frames[++layer].open(std::move(next.counts), next.control, multiplicity);
                branch(layer);
            }
        }
        for (u32 end = 0; end < finished.size(); end++)
            left.ends.push_back(rivals.rule_out(finished[end]) ? NONE : 0);
        return left.minimal();
    }

private:
    struct Count {
        u32 state;
        Value value;
    };
    struct Branch {
        u32 letter, control;
        bool is_bounded;
        Value bound;
        Vec<Count> counts;
    };
    struct Frame {
        Vec<Count> counts;
        u32 control, tried;
        u64 multiplicity;
        Vec<Branch> branches;
        // The edges to states from which a word was not ruled out.
        Vec<u32> edges;

        void open(Vec<Count> new_counts, u32 new_control, u64 new_multiplicity) {
            counts = std::move(new_counts), control = new_control, multiplicity = new_multiplicity;
            tried = 0;
            branches.clear();
            edges.clear();
        }
        void record(u32 state) {
            if (state != NONE) edges.insert(edges.end(), {branches[tried - 1].letter, state});
        }
    };

    const Automaton& words;
    Sweep& sweep;
    u32 keep;
    Rivals<Real, PROBES> rivals;
    Vec<Frame> frames;
    // Prefixes with the same future and the same counts, bit for bit, are searched once.
    Vec<Numbering> alive;
    Automaton left;
    Vec<Value> finished;
    Vec<u32> position, scratch;

    void branch(u32 layer) {
        Frame& frame = frames[layer];
        Words edges = words.layers[layer][frame.control];
        visits++;
        for (u32 at = 0; at < edges.size(); at += 2) {
            // Where there is no choice, the bound would be that of the prefix before.
            Branch next{edges[at], edges[at + 1], edges.size() > 2 || layer + 1 == sweep.length(), {}, {}};
            advance(frame.counts, layer, bounds.steps[layer][next.letter], next.counts);
            for (std::size_t i = 0; next.is_bounded && i < next.counts.size(); i++)
                next.bound.add(next.counts[i].value * bounds.of(layer + 1, next.control, next.counts[i].state));
            next.bound.check();
            frame.branches.push_back(std::move(next));
        }
        rivals.slack = Value::of(bounds.slack());
        std::stable_sort(frame.branches.begin(), frame.branches.end(),
                         [](const Branch& a, const Branch& b) { return a.bound.at[0] < b.bound.at[0]; });
    }

    void advance(const Vec<Count>& before, u32 layer, const Step<Real, PROBES>& step, Vec<Count>& after) {
        for (Weight which : WEIGHTS) {
            if (!step.uses[which]) continue;
            for (const Count& count : before) {
                Value product = count.value * step.weights[which];
                for (u32 target : sweep.targets(layer, step.passage, which, count.state)) {
                    u32 state = target & ~OPENS;
                    if (state >= position.size()) position.resize(2 * state + 2);
                    u32& at = position[state];
                    if (at < after.size() && after[at].state == state) after[at].value.add(product);
                    else at = u32(after.size()), after.push_back({state, product});
                }
            }
            current_budget->spend(1 + before.size());
        }
    }

    u32 finish(const Value& value, u64 multiplicity) {
        rivals.add(value, multiplicity);
        scratch.resize(sizeof value / 4);
        std::memcpy(scratch.data(), &value, sizeof value);
        u32 end = alive.back().number(scratch);
        if (end == finished.size()) finished.push_back(value);
        return end;
    }

    u32 close(u32 layer) {
        Frame& frame = frames[layer];
        if (frame.edges.empty()) return NONE;
        left.layers[layer].add(frame.edges);
        return alive[layer].number(key(frame.counts, frame.control));
    }

    Words key(const Vec<Count>& counts, u32 control) {
        constexpr std::size_t SIZE = 1 + sizeof(Value) / 4;
        scratch.assign(1 + SIZE * counts.size(), control);
        for (std::size_t i = 0; i < counts.size(); i++) {
            scratch[1 + SIZE * i] = counts[i].state;
            std::memcpy(&scratch[2 + SIZE * i], &counts[i].value, sizeof(Value));
        }
        return scratch;
    }
};
