#include <fmt/format.h>
#include <sndfile.h>

#include "formats/memory_limit.hpp"
#include "formats/parts/history_file.hpp"
#include "formats/readers.hpp"

namespace overtone::io {

bool is_wave_file(const FileStart& start) {
  const std::string_view bytes = start.bytes;
  // RIFX is big-endian, and RF64 is for more than 4 GB.
  return bytes.size() >= 12 && bytes.substr(8, 4) == "WAVE" &&
         (bytes.starts_with("RIFF") || bytes.starts_with("RIFX") || bytes.starts_with("RF64"));
}

std::unique_ptr<DataFile> open_wave_file(const std::filesystem::path& path) {
  SF_INFO info{};
  const std::unique_ptr<SNDFILE, decltype(&sf_close)> file(sf_open(path.c_str(), SFM_READ, &info),
                                                           sf_close);
  if (!file) {
    throw InputError(path.string(),
                     fmt::format("The WAV file cannot be read: {}", sf_strerror(nullptr)),
                     "Export it again, as PCM or floating-point samples.");
  }
  const auto channels = static_cast<std::size_t>(info.channels);
  // The samples as they are stored, then by channel with their times, and the caller's copy.
  require_memory(path, "the samples",
                 40.0 * static_cast<double>(info.frames) * static_cast<double>(channels));
  std::vector<double> samples(static_cast<std::size_t>(info.frames) * channels);
  const auto frames =
      static_cast<std::size_t>(sf_readf_double(file.get(), samples.data(), info.frames));

  std::vector<History> histories(channels);
  for (std::size_t channel = 0; channel < channels; ++channel) {
    History& history = histories[channel];
    history.name = std::to_string(channel + 1);
    history.times.resize(frames);
    history.values.resize(frames);
    for (std::size_t frame = 0; frame < frames; ++frame) {
      history.times[frame] = static_cast<double>(frame) / info.samplerate;
      history.values[frame] = samples[frame * channels + channel];
    }
  }
  return std::make_unique<HistoryFile>(path, std::move(histories));
}

}  // namespace overtone::io
