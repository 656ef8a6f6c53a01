#include <gmock/gmock.h>
#include <hdf5.h>

#include <array>

#include "arrays/matlab_writer.hpp"
#include "arrays/outcomes.hpp"
#include "support/scratch.hpp"

// Files that matio does not write: damaged, big-endian or with objects.
namespace overtone::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string words(std::initializer_list<std::uint32_t> values) {
  std::string bytes;
  for (const std::uint32_t value : values) {
    for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(value >> shift);
  }
  return bytes;
}

std::string element(matio_types type, std::string data) {
  const auto size = static_cast<std::uint32_t>(data.size());
  data.resize((data.size() + 7) / 8 * 8);
  return words({type, size}) + data;
}

/// A double array whose values are stored as bytes, as MATLAB stores small whole numbers.
std::string packed_doubles(const std::string& name, std::uint32_t rows, std::uint32_t columns,
                           const std::string& values) {
  return element(MAT_T_MATRIX, element(MAT_T_UINT32, words({MAT_C_DOUBLE, 0})) +
                                   element(MAT_T_INT32, words({rows, columns})) +
                                   element(MAT_T_INT8, name) + element(MAT_T_UINT8, values));
}

std::string big_endian_file(const std::string& variables) {
  return std::string(124, ' ') + std::string("\1\0MI", 4) + variables;
}

void set_class(hid_t object, std::string_view name) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, name.size());
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Acreate2(object, "MATLAB_class", type, space, H5P_DEFAULT, H5P_DEFAULT);
  EXPECT_GE(H5Awrite(attribute, type, name.data()), 0);
  for (const hid_t id : {attribute, space, type}) H5Idec_ref(id);
}

/// Adds a dataset of 1e14 entries that takes no room, as none of its chunks is written.
void add_vast_dataset(const std::filesystem::path& path, const char* name, std::string_view kind) {
  const std::array<hsize_t, 2> shape{10'000'000, 10'000'000};
  const std::array<hsize_t, 2> chunk{10, 10};
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT);
  const hid_t space = H5Screate_simple(2, shape.data(), nullptr);
  const hid_t layout = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_chunk(layout, 2, chunk.data());
  const hid_t dataset =
      H5Dcreate2(file, name, H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, layout, H5P_DEFAULT);
  if (!kind.empty()) set_class(dataset, kind);
  for (const hid_t id : {dataset, layout, space, file}) H5Idec_ref(id);
}

TEST(MatlabBytes, ReadsBigEndianPackedValuesBesideAnObject) {
  const Scratch scratch;
  const std::string object =
      element(MAT_T_MATRIX, element(MAT_T_UINT32, words({MAT_C_OPAQUE, 0})) +
                                element(MAT_T_INT8, "model") + element(MAT_T_INT8, "MCOS") +
                                element(MAT_T_INT8, "Beam") + packed_doubles("", 1, 1, "\1"));
  const auto path = scratch.write(
      "a.mat",
      big_endian_file(object + packed_doubles("K", 1, 2, "\3\4") + packed_doubles("", 1, 1, "\1")));
  EXPECT_THAT(io::open_data_file(path)->names(), ElementsAre("model", "K"));
  EXPECT_THAT(read_array(path, "K").values, ElementsAre(3, 4));
  EXPECT_THAT(refusal(path, "model.K"), HasSubstr("\"model\" is a class object"));
}

TEST(MatlabBytes, RefusesDimensionsThatDisagreeWithTheValues) {
  const Scratch scratch;
  for (const std::uint32_t order : {1U, 3U, 2'000'000'000U}) {
    const auto path =
        scratch.write("a.mat", big_endian_file(packed_doubles("K", order, order, "\1\2\3\4")));
    EXPECT_THAT(refusal(path), HasSubstr("entries but holds 4")) << order;
  }
}

TEST(MatlabBytes, RefusesANameUsedTwice) {
  const Scratch scratch;
  const std::string variable = packed_doubles("K", 1, 1, "\1");
  EXPECT_THAT(refusal(scratch.write("a.mat", big_endian_file(variable + variable)), "K"),
              HasSubstr("2 variables are named"));
}

TEST(MatlabBytes, ReadsLogicalSparseValuesStoredAsDoubles) {
  const Scratch scratch;
  const auto path =
      save(scratch / "a.mat", version5, {sparse("B", 2, {0, 2}, {0, 1}, {1, 1}, MAT_F_LOGICAL)});
  EXPECT_THAT(read_array(path).values, ElementsAre(1, 1));
}

TEST(MatlabBytes, NoChangedByteGivesAnotherMatrixFromACompressedFile) {
  const Scratch scratch;
  const auto path = save(scratch / "a.mat", version7,
                         {structs("s", 1, {sparse("K", 3, {0, 2, 3}, {0, 2, 1}, {7, 8, 9})}),
                          dense("M", {1, 2}, {0.5, 1.5})});
  const io::StoredMatrix expected = read_array(path, "s.K");
  const std::string whole = read_text(path);
  for (std::size_t bit = 0; bit < 8 * whole.size(); ++bit) {
    std::string changed = whole;
    changed[bit / 8] = static_cast<char>(changed[bit / 8] ^ (1 << (bit % 8)));
    scratch.write("a.mat", changed);
    EXPECT_TRUE(refusal(path, "s.K") != "accepted" || same(read_array(path, "s.K"), expected))
        << "bit " << bit;
    EXPECT_TRUE(refusal(path, "M") != "accepted" || same(read_array(path, "M"), {1, 2, {0.5, 1.5}}))
        << "bit " << bit;
  }
}

TEST(MatlabBytes, RefusesSizesBeyondMemory) {
  const Scratch scratch;
  const auto path = save(scratch / "a.mat", version73, {sparse("K", 1, {0, 1}, {0}, {2})});
  add_vast_dataset(path, "vast", "double");
  EXPECT_THAT(refusal(path, "vast"), HasSubstr("(10000000 x 10000000) takes"));
  EXPECT_THAT(read_array(path, "K").values, ElementsAre(2));
  add_vast_dataset(path, "K/part", "");
  EXPECT_THAT(refusal(path, "K"), HasSubstr("GB of memory"));
}

TEST(MatlabBytes, ExplainsAFunctionHandleInAVersion73File) {
  const Scratch scratch;
  const auto path =
      save(scratch / "a.mat", version73, {dense("K", {1, 1}, {1}), dense("m", {1, 1}, {2})});
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT);
  const hid_t group = H5Gcreate2(file, "f", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  set_class(group, "function_handle");
  for (const hid_t id : {group, file}) H5Idec_ref(id);
  EXPECT_THAT(read_array(path, "K").values, ElementsAre(1));
  EXPECT_THAT(refusal(path, "f"), HasSubstr("\"f\" is a class object or a function handle"));
  // Whether matio gets past the handle depends on its release.
  EXPECT_THAT(refusal(path, "m"), testing::AnyOf("accepted", HasSubstr("save with -v7")));
}

}  // namespace
}  // namespace overtone::test
