package org.coppice.player.desktop;

/** The kinds of desktop that differ in what this package does. */
enum Platform {
  MAC,
  WINDOWS,
  X11;

  static Platform current() {
    String name = System.getProperty("os.name");
    return name.startsWith("Mac") ? MAC : name.startsWith("Windows") ? WINDOWS : X11;
  }
}
