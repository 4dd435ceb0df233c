/** Chen's step from 0 to 1 as its argument goes from 0 to 1. Its slope is (8/3) sin⁴πρ, so four derivatives are continuous. */
export function smoothStep(share: number): number {
  if (share <= 0 || share >= 1) return Number(share >= 1)
  const angle = 2 * Math.PI * share
  return share - (2 * Math.sin(angle)) / (3 * Math.PI) + Math.sin(2 * angle) / (12 * Math.PI)
}
