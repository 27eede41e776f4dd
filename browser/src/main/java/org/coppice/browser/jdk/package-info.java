/**
 * What TeaVM's class library lacks. A class T<i>Name</i> below here stands in for the one so named.
 */
@NullMarked
package org.coppice.browser.jdk;

import org.jspecify.annotations.NullMarked;
