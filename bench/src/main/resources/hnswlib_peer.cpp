// Drives hnswlib by the protocol that PeerServer.java describes.
#include <hnswlib/hnswlib.h>

#include <atomic>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <thread>

using Clock = std::chrono::steady_clock;

// Rows are padded to a multiple of 16, which selects hnswlib's widest kernel.
struct Matrix {
  size_t rows, width;
  std::vector<float> values;

  explicit Matrix(const char *path) {
    std::ifstream in(path, std::ios::binary);
    int32_t shape[2];
    in.read(reinterpret_cast<char *>(shape), sizeof shape);
    rows = shape[0];
    width = (shape[1] + 15) / 16 * 16;
    values.resize(rows * width);
    for (size_t i = 0; i < rows; i++) in.read(reinterpret_cast<char *>(row(i)), shape[1] * sizeof(float));
  }

  float *row(size_t i) { return &values[i * width]; }
};

static double secondsSince(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

static void build(hnswlib::InnerProductSpace &space, Matrix base, const std::string &path, int threads) {
  auto start = Clock::now();
  hnswlib::HierarchicalNSW<float> index(&space, base.rows, 24, 200);
  index.addPoint(base.row(0), 0);
  std::atomic<size_t> next{1};
  std::vector<std::thread> workers;
  for (int t = 0; t < threads; t++)
    workers.emplace_back([&] {
      for (size_t i; (i = next++) < base.rows;) index.addPoint(base.row(i), i);
    });
  for (auto &worker : workers) worker.join();
  index.saveIndex(path);
  std::ofstream(path + ".seconds") << secondsSince(start);
}

// hnswlib's own counter includes the neighbours that it skips, so untimed passes count calls instead.
static hnswlib::DISTFUNC<float> plainDistance;
static size_t scored;

static float countedDistance(const void *a, const void *b, const void *width) {
  scored++;
  return plainDistance(a, b, width);
}

int main(int, char **args) {
  Matrix queries(args[2]);
  std::string path = args[3];
  hnswlib::InnerProductSpace space(queries.width);
  if (!std::filesystem::exists(path + ".seconds")) build(space, Matrix(args[1]), path, std::stoi(args[4]));
  hnswlib::HierarchicalNSW<float> index(&space, path);
  plainDistance = index.fstdistfunc_;
  std::cout << std::filesystem::file_size(path) << std::endl;

  std::string command;
  for (size_t k, ef; std::cin >> command >> k >> ef; std::cout << std::endl) {
    index.setEf(ef);
    if (command == "answers") {
      index.fstdistfunc_ = countedDistance;
      scored = 0;
      for (size_t q = 0; q < queries.rows; q++) {
        auto found = index.searchKnn(queries.row(q), k);
        for (size_t missing = found.size(); missing < k; missing++) std::cout << "-1 ";
        for (; !found.empty(); found.pop()) std::cout << found.top().second << ' ';
      }
      std::cout << scored;
      index.fstdistfunc_ = plainDistance;
    } else {
      size_t count = 0;
      for (auto warmUp = Clock::now(); secondsSince(warmUp) < 0.05;) index.searchKnn(queries.row(count++ % queries.rows), k);
      auto start = Clock::now();
      for (count = 0; count % queries.rows != 0 || secondsSince(start) < 0.1; count++)
        index.searchKnn(queries.row(count % queries.rows), k);
      std::cout << count / secondsSince(start);
    }
  }
}
