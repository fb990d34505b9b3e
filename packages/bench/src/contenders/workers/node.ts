// What spawnNode runs.
import { NetChannel } from "@jcsp/net";
import { joinParent } from "@jcsp/net/worker";
import { sink } from "./processes.js";

await joinParent();
await sink(NetChannel.numberedNet2One(45));
