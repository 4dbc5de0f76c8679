/**
 * Names the rival with the least score, as in "RGD wins" or "RGD and CG are level".
 * @param {[name: string, score: number][]} rivals
 */
export function winnerOf(rivals) {
  const least = Math.min(...rivals.map(([, score]) => score));
  const names = rivals.filter(([, score]) => score === least).map(([name]) => name);
  return `${new Intl.ListFormat("en-GB").format(names)} ${names.length === 1 ? "wins" : "are level"}`;
}
