// The program whose bundle is weighed.
import { Channel, par, select } from "@jcsp/lang";

export async function run(n: number): Promise<number> {
  const channel = Channel.one2one<number>();
  let sum = 0;
  await par(
    async () => {
      for (let i = 0; i < n; i++) await channel.out().write(i);
    },
    async () => {
      for (let i = 0; i < n; i++) sum += (await select({ next: channel.in() })).value;
    },
  );
  return sum;
}
