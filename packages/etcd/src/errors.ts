import { JCSPError } from "@jcsp/lang";

/** etcd cannot be reached or refuses a request (`JCSP_STORE`), or holds what cannot be read (`JCSP_STORE_FORMAT`). */
export class NameStoreException extends JCSPError {
  override readonly name: string = "NameStoreException";
  override readonly code: "JCSP_STORE" | "JCSP_STORE_FORMAT";

  constructor(message: string, options?: ErrorOptions & { readonly code?: NameStoreException["code"] }) {
    super(message, options);
    this.code = options?.code ?? "JCSP_STORE";
  }
}
