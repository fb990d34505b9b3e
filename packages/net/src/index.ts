export { type Delivery, JCSPNetworkException, NetworkPoisonException, NodeInitFailedException } from "./errors.js";
