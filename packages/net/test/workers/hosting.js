import { hostProcesses } from "@jcsp/net/worker";
import { greeter } from "./processes.js";

hostProcesses({ greeter });
