import { turbo } from "../lib/workspace.js";

process.exitCode = turbo(process.argv.slice(2));
