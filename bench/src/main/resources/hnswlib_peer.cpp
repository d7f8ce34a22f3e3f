// Drives hnswlib by the protocol that PeerServer.java describes.
#include <hnswlib/hnswlib.h>

#include <atomic>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <numeric>
#include <sstream>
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

static std::vector<int32_t> readInts(std::ifstream &in) {
  int32_t count;
  in.read(reinterpret_cast<char *>(&count), sizeof count);
  std::vector<int32_t> values(count);
  in.read(reinterpret_cast<char *>(values.data()), count * sizeof(int32_t));
  return values;
}

// This version has no filter but its marks for deleted rows. Returns the nodes that are left, in order.
static std::vector<int32_t> markOthersDeleted(hnswlib::HierarchicalNSW<float> &index, const std::vector<int32_t> &rows) {
  std::vector<bool> kept(index.cur_element_count);
  for (int32_t row : rows) kept[row] = true;
  std::vector<int32_t> nodes;
  for (size_t node = 0; node < kept.size(); node++) {
    if (index.isMarkedDeleted(node)) index.unmarkDeletedInternal(node);
    if (kept[index.getExternalLabel(node)]) nodes.push_back(node);
    else index.markDeletedInternal(node);
  }
  return nodes;
}

int main(int, char **args) {
  Matrix queries(args[2]);
  std::string path = args[3];
  hnswlib::InnerProductSpace space(queries.width);
  if (!std::filesystem::exists(path + ".seconds")) build(space, Matrix(args[1]), path, std::stoi(args[4]));
  hnswlib::HierarchicalNSW<float> index(&space, path);
  plainDistance = index.fstdistfunc_;
  std::cout << std::filesystem::file_size(path) << std::endl;

  std::vector<int32_t> asked(queries.rows), allowed;
  std::iota(asked.begin(), asked.end(), 0);
  bool scans = false;
  double secondsPerQuery = 0;
  auto search = [&](size_t query, size_t k) {
    const float *point = queries.row(asked[query % asked.size()]);
    if (!scans) return index.searchKnn(point, k);
    std::priority_queue<std::pair<float, hnswlib::labeltype>> best;
    for (size_t i = 0; i < allowed.size(); i++) {
      if (i + 4 < allowed.size()) __builtin_prefetch(index.getDataByInternalId(allowed[i + 4]));
      float distance = index.fstdistfunc_(point, index.getDataByInternalId(allowed[i]), index.dist_func_param_);
      if (best.size() < k || distance < best.top().first) best.emplace(distance, index.getExternalLabel(allowed[i]));
      if (best.size() > k) best.pop();
    }
    return best;
  };

  std::string command;
  for (size_t k, ef; std::cin >> command >> k >> ef; std::cout << std::endl) {
    index.setEf(ef);
    if (command == "filter") {
      std::ifstream in(std::string(args[2]) + ".filter", std::ios::binary);
      asked = readInts(in);
      allowed = markOthersDeleted(index, readInts(in));
    } else if (command == "way") {
      scans = k == 2;
      secondsPerQuery = ef / 1e6;
      std::cout << (k != 1);
    } else if (command == "answers") {
      index.fstdistfunc_ = countedDistance;
      scored = 0;
      std::ostringstream answers;
      auto start = Clock::now();
      size_t q = 0;
      for (; q < asked.size() && !(secondsPerQuery > 0 && secondsSince(start) > 0.1 + (q + 10) * secondsPerQuery); q++) {
        auto found = search(q, k);
        for (size_t missing = found.size(); missing < k; missing++) answers << "-1 ";
        for (; !found.empty(); found.pop()) answers << found.top().second << ' ';
      }
      std::cout << (q < asked.size() ? "late" : answers.str() + std::to_string(scored));
      index.fstdistfunc_ = plainDistance;
    } else {
      size_t count = 0;
      for (auto warmUp = Clock::now(); secondsSince(warmUp) < 0.05;) search(count++, k);
      auto start = Clock::now();
      for (count = 0; count % asked.size() != 0 || secondsSince(start) < 0.1; count++) search(count, k);
      std::cout << count / secondsSince(start);
    }
  }
}
