import { transportSuites } from "./suites/index.js";
import { tcp } from "./support/transport.js";

transportSuites(tcp, {});
