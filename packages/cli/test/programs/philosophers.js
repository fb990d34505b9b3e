// A fork is a token in a channel. Everybody takes the left one first. With --serve, standard input keeps the program alive.
import { Channel, CSTimer, par } from "@jcsp/lang";
import { Buffer } from "@jcsp/util";

const names = ["Plato", "Hypatia", "Kant", "Arendt", "Laozi"];
const forks = names.map((_, i) => Channel.any2any(new Buffer(1), { name: `fork ${i}` }));
for (const fork of forks) await fork.out().write("fork");
if (process.argv.includes("--serve")) process.stdin.resume();

function philosopher(name, seat) {
  const [left, right] = [forks[seat], forks[(seat + 1) % names.length]];
  async function dine(context) {
    await left.in().read(context);
    await new CSTimer().sleep(10, context);
    await right.in().read(context); // waits here
    await left.out().write("fork", context);
    await right.out().write("fork", context);
  }
  return Object.defineProperty(dine, "name", { value: name });
}

await par(function college(context) {
  return par(...names.map(philosopher), context);
});
