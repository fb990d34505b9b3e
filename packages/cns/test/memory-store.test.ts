import { MemoryNameStore } from "@jcsp/cns";
import { nameStoreBehaviour } from "./suites/store.js";

nameStoreBehaviour(() => new MemoryNameStore());
