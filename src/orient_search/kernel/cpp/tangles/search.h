// Depth-first branch and bound over the words of an automaton, least bound first. It works in
// floats, and discards a word only if it loses by more than their error. exact.h counts the words
// left.
#pragma once
#include <cstring>

#include "bounds.h"

// The best complete placements met so far, against which bounds are tested.
template <class Real, int PROBES>
class Incumbents {
public:
    using Value = Point<Real, PROBES>;

    // A factor that covers the error of a incumbent and of a bound together.
    Value slack = Value::of(2);

    explicit Incumbents(u64 keep) : keep(keep) {}

    void add(const Value& value, u64 multiplicity) {
        auto later = [](const Value& one, const Incumbent& other) {
            return one.at[0] < other.value.at[0];
        };
        incumbents.insert(std::upper_bound(incumbents.begin(), incumbents.end(), value, later),
                          {value, multiplicity});
        total += multiplicity;
        if (PROBES == 1) {
            for (; total - incumbents.back().multiplicity >= keep; incumbents.pop_back())
                total -= incumbents.back().multiplicity;
        } else if (incumbents.size() >= next_clearing) {
            Vec<Incumbent> all = std::move(incumbents);
            incumbents.clear();
            for (const Incumbent& incumbent : all)
                if (!rule_out(incumbent.value)) incumbents.push_back(incumbent);
            next_clearing = 2 * incumbents.size();
        }
    }

    // Whether `keep` placements beat whatever is at least `bound`.
    bool rule_out(const Value& bound) const {
        if (PROBES == 1) return total >= keep && (incumbents.back().value * slack).beats(bound);
        u64 beaten = 0;
        for (const Incumbent& incumbent : incumbents) {
            if (!(incumbent.value.at[0] < bound.at[0])) break;
            if ((incumbent.value * slack).beats(bound) &&
                (beaten += incumbent.multiplicity) >= keep)
                return true;
        }
        return false;
    }

private:
    struct Incumbent {
        Value value;
        u64 multiplicity;
    };
    u64 keep, total = 0;
    std::size_t next_clearing = 8;
    // In the order of their first probe.
    Vec<Incumbent> incumbents;
};

template <class Real, int PROBES>
class Search {
public:
    using Value = Point<Real, PROBES>;

    // Searches the words that start with `prefix`. A `ceiling`, unless it has no limbs, is a value
    // that `keep` placements are known to reach.
    Search(Bounds<Real, PROBES>& bounds, u32 keep, Words ceiling, Words prefix)
        : bounds(bounds),
          words(bounds.words),
          sweep(bounds.sweep),
          keep(keep),
          prefix(prefix),
          incumbents(keep),
          frames(sweep.length() + 1),
          searched_keys(sweep.length() + 1),
          has_searched(sweep.length()) {
        left.layers.resize(sweep.length());
        if (ceiling.size()) incumbents.add(Value::of(approximately<Real>(ceiling)), keep);
    }

    // The words that are not ruled out.
    Automaton run() {
        frames[0].counts = {{0, Value::of(1)}};
        open(0, 0, 1);
        for (u32 layer = 0;;) {
            Frame& frame = frames[layer];
            if (frame.tried == frame.branches.size()) {
                u32 state = close(layer);
                if (!layer--) break;
                frames[layer].record(state);
                continue;
            }
            const Branch& next = frame.branches[frame.tried++];
            if (incumbents.rule_out(next.bound)) continue;
            const auto& step = bounds.steps[layer][next.letter];
            u64 multiplicity = std::min<u64>(frame.multiplicity * step.multiplicity, keep);
            Vec<Count>& counts = frames[layer + 1].counts;
            advance(frame.counts, layer, step, counts);
            if (layer + 1 == sweep.length()) {
                frame.record(finish(counts.empty() ? Value() : counts[0].value, multiplicity));
            } else if (u32 state = searched(layer + 1, next.node); state != NONE) {
                frame.record(state);
            } else {
                open(++layer, next.node, multiplicity);
            }
        }
        for (u32 end = 0; end < finished.size(); end++)
            left.ends.push_back(incumbents.rule_out(finished[end]) ? NONE : 0);
        return left.minimal();
    }

private:
    struct Count {
        u32 state;
        Value value;
    };
    struct Branch {
        u32 letter, node;
        Value bound;
    };
    // The prefix of one length that is being searched. `node` is its state in `words`.
    struct Frame {
        Vec<Count> counts;
        u32 node, tried;
        u64 multiplicity;
        Vec<Branch> branches;
        // The edges to states from which a word was not ruled out.
        Vec<u32> edges;

        void record(u32 state) {
            if (state != NONE) edges.insert(edges.end(), {branches[tried - 1].letter, state});
        }
    };

    Bounds<Real, PROBES>& bounds;
    const Automaton& words;
    Sweep& sweep;
    u32 keep;
    Words prefix;
    Incumbents<Real, PROBES> incumbents;
    Vec<Frame> frames;
    // Prefixes with the same node and the same counts, bit for bit, are searched once. Without
    // this, ties would be listed one by one.
    Vec<Numbering> searched_keys;
    Vec<Vec<bool>> has_searched;
    // The words that have not been ruled out.
    Automaton left;
    Vec<Value> finished, totals;
    Vec<u32> position, scratch;

    // Starts on a prefix: bounds each letter that may follow it, and sorts them.
    void open(u32 layer, u32 node, u64 multiplicity) {
        constexpr std::size_t AHEAD = 8;
        Frame& frame = frames[layer];
        frame.node = node, frame.multiplicity = multiplicity, frame.tried = 0;
        frame.branches.clear(), frame.edges.clear();
        Words edges = words.layers[layer][node];
        if (layer < prefix.size()) {
            for (u32 at = 0; at < edges.size(); at += 2)
                if (edges[at] == prefix[layer])
                    frame.branches.push_back({edges[at], edges[at + 1], Value()});
            return;
        }
        totals.assign(edges.size() / 2, Value());
        for (std::size_t i = 0; i < frame.counts.size(); i++) {
            if (i + AHEAD < frame.counts.size())
                bounds.prefetch(layer, node, frame.counts[i + AHEAD].state);
            bounds.add(layer, node, frame.counts[i].state, frame.counts[i].value, totals);
        }
        current_budget->spend(1 + frame.counts.size());
        incumbents.slack = Value::of(bounds.slack());
        for (u32 edge = 0; edge < totals.size(); edge++) {
            totals[edge].check();
            frame.branches.push_back({edges[2 * edge], edges[2 * edge + 1], totals[edge]});
        }
        std::sort(
            frame.branches.begin(), frame.branches.end(), [](const Branch& a, const Branch& b) {
                return std::pair(a.bound.at[0], a.letter) < std::pair(b.bound.at[0], b.letter);
            });
    }

    // The counts of the states after one more letter.
    void advance(const Vec<Count>& before, u32 layer, const Step<Real, PROBES>& step,
                 Vec<Count>& after) {
        after.clear();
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
        value.check();
        incumbents.slack = Value::of(bounds.slack());
        incumbents.add(value, multiplicity);
        scratch.resize(sizeof value / 4);
        std::memcpy(scratch.data(), &value, sizeof value);
        u32 end = searched_keys.back().number(scratch);
        if (end == finished.size()) finished.push_back(value);
        return end;
    }

    // The state that was made for a prefix like the one in this layer's frame, or NONE.
    u32 searched(u32 layer, u32 node) {
        bool may_be_there = node < has_searched[layer].size() && has_searched[layer][node];
        return may_be_there ? searched_keys[layer].find(key(frames[layer].counts, node)) : NONE;
    }

    // Ends a prefix. Returns its state in `left`, or NONE if all its words were ruled out.
    u32 close(u32 layer) {
        Frame& frame = frames[layer];
        if (frame.edges.empty()) return NONE;
        left.layers[layer].add(frame.edges);
        has_searched[layer].resize(words.layers[layer].size());
        has_searched[layer][frame.node] = true;
        return searched_keys[layer].number(key(frame.counts, frame.node));
    }

    Words key(const Vec<Count>& counts, u32 node) {
        constexpr std::size_t SIZE = 1 + sizeof(Value) / 4;
        scratch.assign(1 + SIZE * counts.size(), node);
        for (std::size_t i = 0; i < counts.size(); i++) {
            scratch[1 + SIZE * i] = counts[i].state;
            std::memcpy(&scratch[2 + SIZE * i], &counts[i].value, sizeof(Value));
        }
        return scratch;
    }
};
