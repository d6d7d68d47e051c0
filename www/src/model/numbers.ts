/** With commas between thousands. `toLocaleString` would hold up the first picture by 30 ms, to load its tables. */
export const count = (number: number): string => String(Math.round(number)).replace(/\B(?=(\d{3})+$)/g, ',');
