/** Stand-ins for {@code java.security}, on Bouncy Castle. */
@NullMarked
package org.coppice.browser.jdk.java.security;

import org.jspecify.annotations.NullMarked;
