// Numbers as people type and read them.

/** A decimal point or a decimal comma. A browser's own number field would read 60,5 as 605. */
export function parseNumber(typed) {
  const text = typed.normalize("NFKC").trim().replace(/^[−–]/, "-");
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw new Error(`${text} could be ${Number(text.replace(",", "."))} or ${text.replace(",", "")}. Type one of those.`);
  }
  const value = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : NaN;
  if (!Number.isFinite(value)) throw new Error(`${text ? `“${text}” is not a number` : "A number is needed"}. Type one such as 60.5, without a unit.`);
  return value;
}

/** To so many significant digits, but never rounding a whole number. */
export function rounded(value, digits = 4) {
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= 1e9)) return value.toExponential(Math.min(digits - 1, 2));
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** The least of 1, 2, 5, 10, 20 and so on that is not below the value. */
export function roundStep(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return Number([1, 2, 5, 10].map((factor) => factor * decade).find((step) => step >= value).toPrecision(1));
}

/** How far a hole that is cut with care is off: 0.1 mm. Lengths without a unit are taken for millimetres, unless their size speaks against it. */
export function usualScatter(size, unit) {
  const inMillimetres = !size || (size >= 10 && size <= 10_000);
  return { m: 1e-4, cm: 0.01, mm: 0.1, in: 0.004, ft: 3e-4 }[unit] ?? (inMillimetres ? 0.1 : Number(`1e${Math.round(Math.log10(size / 1000))}`));
}

export const multiples = (step, low, high) =>
  Array.from({ length: Math.floor(high / step) - Math.ceil(low / step) + 1 }, (_, n) => (Math.ceil(low / step) + n) * step);
