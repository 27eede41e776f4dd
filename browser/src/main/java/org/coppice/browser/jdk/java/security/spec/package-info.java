/** Stand-ins for {@code java.security.spec}. */
@NullMarked
package org.coppice.browser.jdk.java.security.spec;

import org.jspecify.annotations.NullMarked;
