package org.coppice.browser.build;

import org.teavm.extension.spi.substitution.SimpleSubstitutionPolicy;
import org.teavm.extension.spi.substitution.SubstitutionSink;

/** Tells TeaVM where the stand-ins for missing classes are. */
public final class Substitutes extends SimpleSubstitutionPolicy {
  @Override
  public void contribute(SubstitutionSink sink) {
    sink.selectClasses(
            inPackage("java", true)
                .or(inPackage("javax.crypto", true))
                .or(inPackage("org.bouncycastle", true)))
        .packagePrefix("org.coppice.browser.jdk.")
        .simpleNamePrefix("T");
  }
}
