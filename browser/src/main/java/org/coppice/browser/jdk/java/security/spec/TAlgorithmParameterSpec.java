package org.coppice.browser.jdk.java.security.spec;

/** Marks a cipher's parameters. */
public interface TAlgorithmParameterSpec {}
