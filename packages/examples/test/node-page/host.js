import { select, timeout } from "@jcsp/lang";
import { hostProcesses } from "@jcsp/net/worker";

async function square(numbers, squares) {
  for (;;) {
    const got = await select({ number: numbers, idle: timeout(20) });
    if (got.key === "idle") continue;
    if (got.value < 0) throw new RangeError("negative");
    await squares.write(got.value ** 2);
  }
}

hostProcesses({ square });
