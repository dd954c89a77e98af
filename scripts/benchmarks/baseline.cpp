// A plain PGDBF simulation, as one would first write it: one frame at a time, one byte a bit, the zero word.
// The benchmarks measure the kernels against it.
//
// usage: baseline ALIST CROSSOVER FRAMES
// The alist file has its lists padded with zeros.
// It prints the number of frames that failed.

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <random>
#include <string>
#include <vector>

constexpr int kIterations = 300;
// In its first iterations, the decoder flips every bit that has the highest energy.
constexpr int kWarmup = 10;
constexpr double kFlipProbability = 0.7;

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const long frames = std::stol(argv[3]);
  std::ifstream alist(argv[1]);
  int bits = 0, checks = 0, degree = 0, number = 0;
  alist >> bits >> checks >> degree >> number;
  for (int weight = 0; weight < bits + checks; weight++) alist >> number;
  std::vector<std::vector<int>> checks_of(bits);
  for (std::vector<int>& own : checks_of)
    for (int k = 0; k < degree; k++)
      if (alist >> number && number) own.push_back(number - 1);

  std::mt19937_64 random(1);
  std::geometric_distribution<int> gap(std::stod(argv[2]));
  std::bernoulli_distribution may_flip(kFlipProbability);
  std::vector<uint8_t> received(bits), word(bits), energy(bits), syndrome(checks);
  const auto is_zero = [](const std::vector<uint8_t>& v) { return *std::max_element(v.begin(), v.end()) == 0; };
  const auto flip = [&](int bit) {
    word[bit] ^= 1;
    for (int check : checks_of[bit]) syndrome[check] ^= 1;
  };

  long failures = 0;
  for (long frame = 0; frame < frames; frame++) {
    std::fill(word.begin(), word.end(), 0);
    std::fill(syndrome.begin(), syndrome.end(), 0);
    for (int bit = gap(random); bit < bits; bit += 1 + gap(random)) flip(bit);
    received = word;

    for (int iteration = 0; iteration < kIterations && !is_zero(syndrome); iteration++) {
      for (int bit = 0; bit < bits; bit++) {
        int sum = word[bit] ^ received[bit];
        for (int check : checks_of[bit]) sum += syndrome[check];
        energy[bit] = sum;
      }
      const uint8_t highest = *std::max_element(energy.begin(), energy.end());
      for (int bit = 0; bit < bits; bit++) {
        if (energy[bit] == highest && (iteration < kWarmup || may_flip(random))) flip(bit);
      }
    }
    failures += !is_zero(word);
  }
  std::cout << failures << "\n";
}
