/** Counts and sums what a receiver gets, so that the sender can check it. */
export class Tally {
  count = 0;
  #sum = 0;
  #wanted = -1;
  #report: (sum: number) => void;

  constructor(report: (sum: number) => void) {
    this.#report = report;
  }

  add(id: number): void {
    this.#sum = (this.#sum + id) | 0;
    if (++this.count === this.#wanted) this.#finish();
  }

  /** Reports the sum once `n` have arrived, and starts again. */
  expect(n: number): void {
    this.#wanted = n;
    if (this.count >= n) this.#finish();
  }

  #finish(): void {
    this.#report(this.#sum);
    this.count = this.#sum = 0;
    this.#wanted = -1;
  }
}
