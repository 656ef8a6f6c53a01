// Reads the numbers that report/packing.hpp has packed.
function unpack([least, range, digits, text]) {
  const zero = "?".charCodeAt(0);
  return Array.from({ length: text.length / digits }, (_, index) => {
    if (text[digits * index] === "!") return NaN;
    let code = 0;
    for (let at = digits * index; at < digits * (index + 1); ++at) {
      code = 64 * code + text.charCodeAt(at) - zero;
    }
    return least + (range * code) / (64 ** digits - 1);
  });
}
