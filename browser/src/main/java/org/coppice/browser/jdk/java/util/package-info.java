/** Stand-ins for {@code java.util}. */
@NullMarked
package org.coppice.browser.jdk.java.util;

import org.jspecify.annotations.NullMarked;
