// Tables of times, in which every column is compared with the first.

export function printRow(label, cells) {
  console.log(label.padEnd(16) + cells.map((cell) => cell.padStart(18)).join(''));
}

const formatRatio = (ratio) => (Number.isNaN(ratio) ? '-' : `${ratio.toFixed(2)}x`);

/** Each cell is `{ ms }` or `{ error }`. Returns the ratios. */
export function printTimes(label, row) {
  const ratios = row.map(({ ms }) => row[0].ms / ms);
  const format = ({ ms, error }, column) =>
    error ? 'FAILED' : `${ms.toFixed(1)} ms ${formatRatio(ratios[column]).padStart(6)}`;
  printRow(label, row.map(format));
  return ratios;
}

/** A column's mean is over the programs that it got right. */
export function printMeans(table) {
  if (table.length < 2) return;
  const means = table[0].map((_, column) => {
    const ratios = table.map((row) => row[column]).filter((ratio) => !Number.isNaN(ratio));
    const mean = ratios.length > 0 ? ratios.reduce((a, b) => a * b) ** (1 / ratios.length) : NaN;
    return (ratios.length < table.length ? `(of ${ratios.length}) ` : '') + formatRatio(mean);
  });
  printRow('geometric mean', means);
}
