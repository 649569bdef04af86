// An obstacle is a set of turns that makes a conflict of a quartet wherever they are all blocked.
// They are kept in a trie, the last turn first, in which the subsets of a set are quick to find.
#pragma once
#include "turns.h"

class Obstacles {
public:
    explicit Obstacles(u32 length) : length(length), nodes(1), onward(length, 1), none(length) {}

    void add(const u64* turns, u32 quartet) {
        u32 node = 0;
        for (u32 turn = 64 * length; turn--;) {
            if (!holds(turns, turn)) continue;
            if (!holds(onward[node], turn)) {
                insert(onward[node], turn);
                Vec<u32>& children = nodes[node].children;
                children.insert(children.begin() + rank(node, turn), u32(nodes.size()));
                nodes.emplace_back(), onward.append(none.data());
            }
            node = nodes[node].children[rank(node, turn)];
        }
        nodes[node].quartets.push_back(quartet);
    }

    // Visits the quartet of each obstacle that ends at `last` and is all blocked, until told false.
    template <class Visit>
    void each_within(u32 last, const u64* blocked, Visit visit) {
        if (!holds(onward[0], last)) return;
        queue.assign(1, nodes[0].children[rank(0, last)]);
        for (std::size_t at = 0; at < queue.size(); at++) {
            u32 node = queue[at];
            for (u32 quartet : nodes[node].quartets)
                if (!visit(quartet)) return;
            for (u32 word = 0; word < length; word++)
                for (u64 bits = onward[node][word] & blocked[word]; bits; bits &= bits - 1)
                    queue.push_back(
                        nodes[node].children[rank(node, 64 * word + __builtin_ctzll(bits))]);
        }
    }

private:
    struct Node {
        Vec<u32> children, quartets;
    };

    u32 length;
    Vec<Node> nodes;
    // For each node, the turns that lead to its children.
    TurnSets onward;
    Vec<u64> none;
    Vec<u32> queue;

    u32 rank(u32 node, u32 turn) {
        const u64* turns = onward[node];
        u32 before = __builtin_popcountll(turns[turn / 64] & ((u64(1) << turn % 64) - 1));
        for (u32 word = 0; word < turn / 64; word++) before += __builtin_popcountll(turns[word]);
        return before;
    }
};
