// Which supported quartets a placement shows. It shows ab|cd exactly if there are disjoint paths
// a-b and c-d that take no blocked turn. docs/method.md has the proof.
#pragma once
#include "obstacles.h"

// Looks for the two paths of a quartet: every simple path a-b in turn, beside a shortest walk c-d.
class PathFinder {
public:
    explicit PathFinder(const Turns& turns)
        : turns(turns),
          is_taken(turns.vertices()),
          on_walk(turns.vertices()),
          came_from(turns.darts.size()),
          reached(turns.darts.size()) {}

    // `blamed` gains the blocked turns that stood in the way.
    bool find(const u32* quartet, const u64* blocked, u64* blamed) {
        this->blocked = blocked, this->blamed = blamed;
        u32 a = quartet[0], b = quartet[1];
        c = quartet[2], d = quartet[3];
        std::fill(is_taken.begin(), is_taken.end(), 0);
        is_taken[a] = is_taken[b] = 1;
        if (!find_walk()) return false;
        path.assign(1, turns.first_dart[a]);
        for (u32 tail = a;;) {
            u32 dart = path.back();
            if (dart == turns.first_dart[tail + 1]) {
                path.pop_back();
                if (path.empty()) return false;
                is_taken[tail] = 0;
                tail = turns.darts[path.back()++].tail;
                continue;
            }
            u32 head = turns.darts[dart].head;
            bool is_free = head == b || !(is_taken[head] || head == c || head == d);
            if (is_free && (path.size() == 1 || is_open(path.end()[-2], dart))) {
                if (head == b) return true;
                is_taken[head] = 1;
                if (!on_walk[head] || find_walk()) {
                    path.push_back(turns.first_dart[tail = head]);
                    continue;
                }
                is_taken[head] = 0;
            }
            path.back()++;
        }
    }

    // The turns of the two paths that were last found.
    void write_turns(u64* set) const {
        std::fill_n(set, turns.length, 0);
        for (const Vec<u32>* darts : {&path, &walk})
            for (u32 at = 1; at < darts->size(); at++)
                insert(set, turns.between((*darts)[at - 1], (*darts)[at]));
    }

private:
    const Turns& turns;
    Vec<u8> is_taken, on_walk;
    Vec<u32> came_from, path, walk, queue;
    // For each dart, the number of the last search that reached it.
    Vec<u64> reached;
    u64 searches = 0, *blamed = nullptr;
    const u64* blocked = nullptr;
    u32 c = 0, d = 0;

    bool is_open(u32 dart, u32 next) {
        u32 turn = turns.between(dart, next);
        if (turn == NONE) return false;
        if (holds(blocked, turn)) insert(blamed, turn);
        return !holds(blocked, turn);
    }

    // Breadth first. After a failure the earlier walk stands.
    bool find_walk() {
        searches++;
        queue.clear();
        for (u32 at = 0, dart = NONE, vertex = c; vertex != d; vertex = turns.darts[dart].head) {
            for (u32 next = turns.first_dart[vertex]; next < turns.first_dart[vertex + 1]; next++) {
                if (reached[next] == searches || is_taken[turns.darts[next].head]) continue;
                if (dart != NONE && !is_open(dart, next)) continue;
                reached[next] = searches, came_from[next] = dart;
                queue.push_back(next);
            }
            current_budget->spend(1);
            if (at == queue.size()) return false;
            dart = queue[at++];
            if (turns.darts[dart].head == d) keep_walk(dart);
        }
        return true;
    }

    void keep_walk(u32 last) {
        for (u32 dart : walk) on_walk[turns.darts[dart].head] = 0;
        walk.clear();
        for (u32 dart = last; dart != NONE; dart = came_from[dart]) {
            walk.push_back(dart);
            on_walk[turns.darts[dart].head] = 1;
        }
        std::reverse(walk.begin(), walk.end());
    }
};

// The supported quartets of a tangle, with all that has been learnt of them.
class Quartets {
public:
    const Turns turns;
    Obstacles obstacles;
    // Those that no placement shows.
    Vec<u32> never_shown;

    // `ends` has the four vertices of each quartet.
    Quartets(const Vec<Words>& neighbours, Words ends)
        : turns(neighbours),
          obstacles(turns.length),
          ends(ends.begin(), ends.end()),
          finder(turns),
          latest(turns.length, size()),
          earlier(turns.length, size() * REMEMBERED),
          remembered(size()),
          scratch(turns.length, 3) {
        // A set of every turn stands for no paths, as each placement blocks some turn.
        for (u32 quartet = 0; quartet < size(); quartet++)
            std::fill_n(latest[quartet], turns.length, ~u64(0));
    }

    u32 size() const { return u32(ends.size() / 4); }

    // `blocked` is that of a whole placement.
    bool is_shown(u32 quartet, const u64* blocked) {
        u64* paths = latest[quartet];
        if (avoids(paths, blocked)) return true;
        if (u64* other = earlier_paths(quartet, blocked)) {
            std::swap_ranges(paths, paths + turns.length, other);
            return true;
        }
        if (!find(quartet, blocked, scratch[0])) return false;
        u64* slot = earlier[quartet * REMEMBERED + remembered[quartet]++ % REMEMBERED];
        std::copy_n(paths, turns.length, slot);
        finder.write_turns(paths);
        return true;
    }

    // After `is_shown` said no: stores a least obstacle, which ends as early as it can, and gives
    // the vertex at which it ends, or NONE if it has no turn.
    u32 learn_obstacle(u32 quartet) {
        u64 *obstacle = scratch[0], *blamed = scratch[1];
        u32 last = NONE;
        for (u32 turn = turns.first_turn.back(); turn--;) {
            if (!holds(obstacle, turn)) continue;
            remove(obstacle, turn);
            bool is_known = avoids(latest[quartet], obstacle) && remembered[quartet];
            if (is_known || earlier_paths(quartet, obstacle) || find(quartet, obstacle, blamed)) {
                insert(obstacle, turn);
                if (last == NONE) last = turn;
            }
        }
        if (last == NONE) return never_shown.push_back(quartet), NONE;
        obstacles.add(obstacle, quartet);
        return turns.vertex_of_turn[last];
    }

private:
    static constexpr u32 REMEMBERED = 16;
    Vec<u32> ends;
    PathFinder finder;
    // For each quartet, the turns of the paths that last showed it, and of some before those.
    TurnSets latest, earlier;
    Vec<u64> remembered;
    TurnSets scratch;

    bool avoids(const u64* set, const u64* blocked) const {
        for (u32 word = 0; word < turns.length; word++)
            if (set[word] & blocked[word]) return false;
        return true;
    }

    u64* earlier_paths(u32 quartet, const u64* blocked) {
        for (u32 at = 0; at < std::min<u64>(remembered[quartet], REMEMBERED); at++)
            if (u64* paths = earlier[quartet * REMEMBERED + at]; avoids(paths, blocked))
                return paths;
        return nullptr;
    }

    bool find(u32 quartet, const u64* blocked, u64* blamed) {
        std::fill_n(blamed, turns.length, 0);
        return finder.find(&ends[4 * quartet], blocked, blamed);
    }
};
