// One try at a group of shots, and the vote that tells when a shot has had enough tries.
#pragma once

#include "belief_propagation.hpp"
#include "osd.hpp"
#include "splicing.hpp"

namespace tcss {

struct EnsembleSettings {
    // The prior odds of a flip, or with two sides those of each Pauli against none.
    float odds;
    // Later tries multiply each qubit's odds by up to 2 to the power of plus or minus this.
    float jitter;
    // The share of the qubits that an elimination takes at least.
    float share;
    int32_t sweeps;
    // A shot is settled once the class of its lightest correction has been found `lead` times more
    // than all rivals together. A rival is another class, found at up to `close` extra weight.
    int32_t lead, close;
    // It is also settled by a correction of at most this weight.
    int32_t safe_weight;
};

// The logical classes that the tries at one shot have found.
struct Tally {
    struct Vote {
        uint64_t label;
        // With `gain` added, this is its weight over that of the best correction.
        int32_t excess;
    };
    std::vector<Vote> votes;
    int32_t gain = 0;

    int32_t count(uint64_t label) const {
        int32_t total = 0;
        for (const Vote& vote : votes) total += vote.label == label;
        return total;
    }
    int32_t lead_of(uint64_t label, int32_t close) const {
        int32_t lead = 0;
        for (const Vote& vote : votes)
            lead += vote.label == label ? 1 : -(vote.excess + gain <= close);
        return lead;
    }
};

// The most lanes that this processor has. The choice is made at run time, so one build serves all.
static inline int widest_lanes() {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("popcnt")
        && __builtin_cpu_supports("bmi"))
        return __builtin_cpu_supports("avx512f") ? 16 : 8;
#endif
    return 4;
}

class Ensemble {
  public:
    EnsembleSettings settings;
    int lanes = 4;

    void add_side(int64_t num_checks, const std::vector<int64_t>& checks,
                  const std::vector<int64_t>& qubits, const std::vector<int64_t>& labels) {
        size = int32_t(labels.size());
        sides.push_back({Lists(num_checks, checks, qubits), Lists(size, qubits, checks),
                         std::vector<uint64_t>(labels.begin(), labels.end()), syndrome_size});
        syndrome_size += int32_t(num_checks);
        beliefs.emplace_back(sides.back(), lanes);
        eliminations.emplace_back(sides.back());
        candidate.resize(size);
    }

    // Take on some shots. `evidence` is null, or has a factor on the odds of each shot's qubits.
    void open(int64_t shots, const uint8_t* syndromes, const float* evidence, uint8_t* out) {
        batch = {syndromes, evidence, out};
        tallies.resize(shots);
        disputed.resize(shots);
        for (int64_t shot = 0; shot < shots; ++shot)
            disputed[shot] = shot, tallies[shot].votes.clear(), tallies[shot].gain = 0;
    }

    // Draw the order of the checks and the jitter, which depend on the number of the try alone.
    // Return the number of shots that are still in dispute.
    int64_t begin_try(int32_t number) {
        is_first = !number, state = number;
        for (size_t s = 0; s < sides.size(); ++s) {
            orders[s].resize(sides[s].num_checks());
            for (int32_t c = 0; c < sides[s].num_checks(); ++c) {
                const int32_t place = random(c + 1);
                orders[s][c] = orders[s][place], orders[s][place] = c;
            }
            jitters[s].resize(size);
            const int32_t reach = is_first ? 0 : int32_t(settings.jitter * OCTAVE);
            for (int32_t q = 0; q < size; ++q) {
                const int32_t bits = BITS_OF_ONE - reach + random(2 * reach + 1);
                std::memcpy(&jitters[s][q], &bits, sizeof bits);
                std::fill_n(beliefs[s].factors.data() + size_t(q) * lanes, lanes, jitters[s][q]);
            }
        }
        first_side = number % sides.size();
        waiting.swap(disputed);
        disputed.clear();
        return int64_t(waiting.size());
    }

    // Try as many of those shots as there are lanes, from the given one on.
    void try_group(int64_t start) {
#if defined(__x86_64__)
        if (lanes == 16) return try_avx512(start);
        if (lanes == 8) return try_avx2(start);
#endif
        try_lanes<4>(start);
    }

  private:
    // The exact search goes to the first weight, and on to the second if that would settle a shot
    // and the checks are light.
    static constexpr int32_t EXACT_WEIGHT = 3, SAFE_EXACT_WEIGHT = 5, LIGHT_CHECK = 10;

    struct {
        const uint8_t* syndromes;
        const float* evidence;
        uint8_t* corrections;
    } batch;
    int32_t size = 0, syndrome_size = 0;
    std::vector<Tanner> sides;
    std::vector<Beliefs> beliefs;
    std::vector<Elimination> eliminations;
    ExactSearch exact;
    Splicer splicer;
    std::vector<Tally> tallies;
    std::vector<int64_t> waiting, disputed;
    std::vector<uint8_t> candidate;
    std::vector<int32_t> orders[2];
    std::vector<float> jitters[2];
    bool is_first = true;
    size_t first_side = 0;
    uint64_t state = 0;

    // SplitMix64.
    int32_t random(int32_t below) {
        uint64_t z = state += 0x9E3779B97F4A7C15u;
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9u;
        z = (z ^ z >> 27) * 0x94D049BB133111EBu;
        return int32_t(((z ^ z >> 31) >> 32) * below >> 32);
    }

#if defined(__x86_64__)
    __attribute__((target("avx512f,avx2,popcnt,bmi"), flatten)) void try_avx512(int64_t start) {
        try_lanes<16>(start);
    }
    __attribute__((target("avx2,popcnt,bmi"), flatten)) void try_avx2(int64_t start) {
        try_lanes<8>(start);
    }
#endif

    template <int WIDTH>
    void try_lanes(int64_t start) {
        const int count = int(std::min<int64_t>(WIDTH, waiting.size() - start));
        int32_t is_open[WIDTH];
        // Spare lanes repeat the last shot, so that they end no later than it does.
        for (int lane = 0; lane < WIDTH; ++lane)
            load<WIDTH>(lane, waiting[start + std::min(lane, count - 1)]);
        Propagation<WIDTH>::run(sides, beliefs, orders, settings.odds, settings.sweeps, is_open);
        for (int lane = 0; lane < count; ++lane) {
            const int64_t shot = waiting[start + lane];
            read_guesses<WIDTH>(lane);
            if (is_open[lane]) eliminate(lane, shot);
            if (!(is_first ? settle_first(shot) : settle(shot))) disputed.push_back(shot);
        }
    }

    const uint8_t* syndrome_of(int64_t shot) const {
        return batch.syndromes + shot * syndrome_size;
    }

    template <size_t WIDTH>
    void load(int lane, int64_t shot) {
        for (size_t s = 0; s < sides.size(); ++s) {
            const uint8_t* outcomes = syndrome_of(shot) + sides[s].offset;
            int32_t* signs = beliefs[s].signs.data() + lane;
            for (int32_t c = 0, m = sides[s].num_checks(); c < m; ++c)
                signs[c * WIDTH] = -outcomes[c];
            float* factors = beliefs[s].factors.data() + lane;
            for (int32_t q = 0; batch.evidence && q < size; ++q)
                factors[q * WIDTH] = jitters[s][q] * batch.evidence[shot * size + q];
        }
    }

    template <size_t WIDTH>
    void read_guesses(int lane) {
        uint8_t* bytes = candidate.data();
        const int32_t *first = beliefs[0].guesses.data() + lane, n = size;
        const int32_t *last = beliefs.back().guesses.data() + lane, bit = sides.size() & 2;
        for (int32_t q = 0; q < n; ++q) bytes[q] = (first[q * WIDTH] & 1) | (last[q * WIDTH] & bit);
    }

    void eliminate(int lane, int64_t shot) {
        for (size_t i = 0; i < sides.size(); ++i) {
            const size_t s = i ^ first_side;
            eliminations[s].solve(sides[s], syndrome_of(shot) + sides[s].offset,
                                  beliefs[s].scores.data() + lane, lanes, settings.share * size);
            eliminations[s].descend(s, candidate.data());
        }
        if (sides.size() == 2) eliminations[first_side].descend(first_side, candidate.data());
    }

    int32_t weight_of(const uint8_t* correction) const {
        int32_t weight = 0, q = 0;
        for (uint64_t bytes; q + 8 <= size; q += 8) {
            std::memcpy(&bytes, correction + q, 8);
            weight += ((bytes | bytes >> 1) & 0x0101010101010101u) * 0x0101010101010101u >> 56;
        }
        for (; q < size; ++q) weight += correction[q] != 0;
        return weight;
    }

    uint64_t label_of(const uint8_t* correction) const {
        uint64_t label = 0;
        for (size_t s = 0; s < sides.size(); ++s)
            for (int32_t q = 0; q < size; ++q)
                label ^= sides[s].labels[q] & -uint64_t(correction[q] >> s & 1);
        return label;
    }

    bool settle_first(int64_t shot) {
        uint8_t* best = batch.corrections + shot * size;
        std::copy(candidate.begin(), candidate.end(), best);
        const int32_t weight = weight_of(best), safe = settings.safe_weight;
        const bool goes_on = weight > safe && sides[0].qubits_of.longest <= LIGHT_CHECK;
        const int32_t useful = goes_on ? std::min(safe, SAFE_EXACT_WEIGHT) : 0;
        const int32_t bound = std::min(weight, std::max(useful, EXACT_WEIGHT) + 1);
        if (exact.run(sides, syndrome_of(shot), bound, candidate.data()))
            std::copy(candidate.begin(), candidate.end(), best);
        if (weight_of(best) <= settings.safe_weight) return true;
        tallies[shot].votes.push_back({label_of(best), 0});
        return false;
    }

    bool settle(int64_t shot) {
        uint8_t *best = batch.corrections + shot * size, *other = candidate.data();
        Tally& tally = tallies[shot];
        for (int mask = (1 << sides.size()) - 1; mask; --mask)
            tally.gain += splicer.run(sides, mask, best, other);
        const int32_t weight = weight_of(best), excess = weight_of(other) - weight;
        uint64_t label = label_of(best);
        const uint64_t others_label = label_of(other);
        tally.votes.push_back({others_label, excess - tally.gain});
        // Of two classes of one weight, the one that is found more often tends to be the likelier.
        if (excess < 0 || (!excess && tally.count(others_label) > tally.count(label))) {
            std::copy(candidate.begin(), candidate.end(), best);
            label = others_label, tally.gain -= excess;
        }
        if (weight <= settings.safe_weight) return true;
        return tally.lead_of(label, settings.close) >= settings.lead;
    }
};

}  // namespace tcss
