package org.coppice.browser.jdk.javax.crypto;

import java.security.GeneralSecurityException;

/** The bytes were not encrypted with this key, nonce and associated data. */
public final class TAEADBadTagException extends GeneralSecurityException {
  private static final long serialVersionUID = 1;
}
