export { BNS } from "./bns.js";
export { BNSService } from "./bns-service.js";
