export type { Challenge, Response, SecurityAuthority, SecurityService } from "./contract.js";
export { AccessDeniedException } from "./errors.js";
export { type Secret, type SharedSecretOptions, SharedSecretSecurityAuthority } from "./shared-secret.js";
export { SimpleSecurityAuthority } from "./simple.js";
export { UserID, UserToken } from "./users.js";
