// Ordered statistics decoding: Gaussian elimination on the qubits, the likeliest first.
//
// It stops soon after the syndrome is spanned, and so never reaches the costly last columns. A
// vector has a bit for each check, and then a bit for each rank in the order of the qubits.
#pragma once

#include <stdexcept>

#include "tanner.hpp"

namespace tcss {

class Elimination {
  public:
    explicit Elimination(const Tanner& graph)
        : head(blocks_for(graph.num_checks())), tail(blocks_for(graph.num_qubits())),
          pivots(graph.num_checks()), order(graph.num_qubits()), spare(order), keys(order.size()),
          rest(head + tail), is_paid(tail) {}

    // Find a solution on the `least` qubits of highest score, or on as many more as it takes. The
    // score of qubit q is scores[q * step].
    void solve(const Tanner& graph, const uint8_t* syndrome, const int32_t* scores, int step,
               int32_t least) {
        const int32_t size = graph.num_qubits();
        rank_qubits(scores, step);
        std::fill(pivots.begin(), pivots.end(), -1);
        std::fill(rest.begin(), rest.end(), 0);
        for (int32_t c = 0; c < graph.num_checks(); ++c)
            rest[c / 64] |= uint64_t(syndrome[c]) << c % 64;
        cycles.clear();
        used = 0;
        for (int32_t stop = least;; stop += STRIDE) {
            stop = std::min(stop, size);
            width = blocks_for(stop);
            if (vectors.size() < stop * rest.size()) vectors.resize(stop * rest.size());
            for (; used < stop; ++used) add_column(graph);
            if (reduce(rest.data()) < 0) return;
            if (used == size) throw std::invalid_argument("no error causes this syndrome");
        }
    }

    // Add operators without a syndrome for as long as one makes the solution lighter, and write it
    // to bit `side` of `correction`. A qubit that has the other bit costs nothing.
    void descend(int side, uint8_t* correction) {
        uint64_t* solution = rest.data() + head;
        std::fill(is_paid.begin(), is_paid.end(), 0);
        for (int32_t i = 0; i < used; ++i)
            is_paid[i / 64] |= uint64_t(!(correction[order[i]] & (2 >> side))) << i % 64;
        int weight = 0;
        for (int32_t w = 0; w < width; ++w)
            weight += __builtin_popcountll(solution[w] & is_paid[w]);
        // Steps that keep the weight lead off a plateau, so one pass without gain is not the end.
        for (int idle = 0; idle < 2; ++idle)
            for (int32_t rank : cycles) {
                const uint64_t* cycle = at(rank) + head;
                int other = 0;
                for (int32_t w = 0; w < width; ++w)
                    other += __builtin_popcountll((solution[w] ^ cycle[w]) & is_paid[w]);
                if (other > weight) continue;
                if (other < weight) idle = -1;
                weight = other;
                for (int32_t w = 0; w < width; ++w) solution[w] ^= cycle[w];
            }
        for (size_t q = 0; q < order.size(); ++q) correction[q] &= 2 >> side;
        for (int32_t w = 0; w < width; ++w)
            for (uint64_t bits = solution[w]; bits; bits &= bits - 1)
                correction[order[64 * w + __builtin_ctzll(bits)]] |= 1 << side;
    }

  private:
    // Columns between two looks at the syndrome, and words in one sum.
    static constexpr int32_t STRIDE = 16, BLOCK = 4;
    typedef uint64_t Block __attribute__((vector_size(8 * BLOCK), aligned(8)));

    // The words for the checks, for all qubits, and for the `used` qubits.
    int32_t head, tail, width = 0, used = 0;
    // The rank of the vector that starts at each check, and the ranks of those without a syndrome.
    std::vector<int32_t> pivots, cycles;
    std::vector<int32_t> order, spare;
    std::vector<uint16_t> keys;
    std::vector<uint64_t> vectors, rest, is_paid;

    static int32_t blocks_for(int32_t bits) {
        return (bits + 64 * BLOCK - 1) / (64 * BLOCK) * BLOCK;
    }
    uint64_t* at(int32_t rank) { return vectors.data() + rank * rest.size(); }

    // A radix sort on the leading 16 bits of the scores. Ties go to the lower qubit.
    void rank_qubits(const int32_t* scores, size_t step) {
        const int32_t size = int32_t(order.size());
        int32_t low = INT32_MAX, high = 0, shift = 0, starts[2][257] = {};
        for (int32_t q = 0; q < size; ++q)
            low = std::min(low, scores[q * step]), high = std::max(high, scores[q * step]);
        while ((high - low) >> shift > UINT16_MAX) ++shift;
        for (int32_t q = 0; q < size; ++q) {
            keys[q] = uint16_t((high - scores[q * step]) >> shift);
            ++starts[0][(keys[q] & 255) + 1], ++starts[1][(keys[q] >> 8) + 1];
        }
        for (int i = 0; i < 256; ++i)
            starts[0][i + 1] += starts[0][i], starts[1][i + 1] += starts[1][i];
        for (int32_t q = 0; q < size; ++q) spare[starts[0][keys[q] & 255]++] = q;
        for (int32_t q : spare) order[starts[1][keys[q] >> 8]++] = q;
    }

    void add_column(const Tanner& graph) {
        uint64_t* vector = at(used);
        std::fill_n(vector, rest.size(), 0);
        for (int32_t c : graph.checks_of[order[used]]) vector[c / 64] |= uint64_t(1) << c % 64;
        vector[head + used / 64] = uint64_t(1) << used % 64;
        const int32_t check = reduce(vector);
        if (check < 0) cycles.push_back(used);
        else pivots[check] = used;
    }

    // Clear checks, the first one first. Return the one that has no pivot, or -1 if none is left.
    int32_t reduce(uint64_t* vector) {
        const int32_t end = head + width;
        for (int32_t w = 0; w < head; ++w)
            for (uint64_t word = vector[w]; word;) {
                const int32_t check = 64 * w + __builtin_ctzll(word);
                if (pivots[check] < 0) return check;
                const uint64_t* pivot = at(pivots[check]);
                word ^= pivot[w];
                for (int32_t i = w / BLOCK * BLOCK; i < end; i += BLOCK)
                    *(Block*)(vector + i) ^= *(const Block*)(pivot + i);
            }
        return -1;
    }
};

}  // namespace tcss
