const DOLLARS = new Intl.NumberFormat('en', { style: 'currency', currency: 'USD' });

export const formatCents = (cents: number) => DOLLARS.format(cents / 100);
export const formatCount = (count: number) => count.toLocaleString('en');
export const formatMs = (ms: number) =>
  `${ms < 10 ? ms.toFixed(1) : formatCount(Math.round(ms))}\u00a0ms`;
