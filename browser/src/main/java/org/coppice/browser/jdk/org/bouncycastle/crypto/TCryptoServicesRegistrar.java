package org.coppice.browser.jdk.org.bouncycastle.crypto;

import org.bouncycastle.crypto.CryptoServiceProperties;

/** The real one holds a process's policy on weak algorithms, and a page sets none. */
public final class TCryptoServicesRegistrar {
  private TCryptoServicesRegistrar() {}

  public static void checkConstraints(CryptoServiceProperties service) {}
}
