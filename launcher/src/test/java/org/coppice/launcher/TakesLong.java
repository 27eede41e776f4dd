package org.coppice.launcher;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A test that CI runs, and a plain {@code mvn verify} does not. */
@Retention(RetentionPolicy.RUNTIME)
@EnabledIfSystemProperty(
    named = "coppice.long",
    matches = "true",
    disabledReason = "it takes long; -Dcoppice.long runs it, as CI does")
public @interface TakesLong {}
