/** Stand-ins for the parts of Bouncy Castle that need a whole JDK. */
@NullMarked
package org.coppice.browser.jdk.org.bouncycastle.crypto;

import org.jspecify.annotations.NullMarked;
