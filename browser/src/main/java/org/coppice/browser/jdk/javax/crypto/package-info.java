/** Stand-ins for {@code javax.crypto}, on Bouncy Castle. */
@NullMarked
package org.coppice.browser.jdk.javax.crypto;

import org.jspecify.annotations.NullMarked;
