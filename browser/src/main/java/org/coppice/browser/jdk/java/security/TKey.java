package org.coppice.browser.jdk.java.security;

/** A key's bytes. */
public interface TKey {
  byte[] getEncoded();
}
