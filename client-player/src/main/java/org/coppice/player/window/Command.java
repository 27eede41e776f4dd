package org.coppice.player.window;

import java.awt.Component;
import java.awt.KeyboardFocusManager;
import java.awt.event.ActionEvent;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import javax.swing.JComponent;
import javax.swing.JRootPane;
import javax.swing.JTextField;
import javax.swing.KeyStroke;
import javax.swing.MenuSelectionManager;
import javax.swing.SwingUtilities;

/** What a viewer can ask of the player, by a button or by a key. */
enum Command {
  PAUSE("Pause, or play on (Space)", "SPACE", "K"),
  BACK("Ten seconds back", "LEFT"),
  FORWARD("Ten seconds on", "RIGHT"),
  LIVE("Go to live (L)", "L", "END"),
  RENDITION("Picture quality (V)", "V"),
  MUTE("Mute (M)", "M"),
  LOUDER("Louder", "UP"),
  SOFTER("Softer", "DOWN"),
  RECORD("Record (R)", "R"),
  CHAT("Chat (C writes, Shift+C shows or hides it)", "shift C"),
  WRITE("Write in the chat", "C"),
  NETWORK("Network and upload (I)", "I"),
  FULL_SCREEN("Full screen (F)", "F", "F11", "alt ENTER"),
  ESCAPE("Leave full screen", "ESCAPE"),
  OTHER_CHANNEL("Another channel (Ctrl+L)", "control L", "control O", "meta L", "meta O"),
  AGAIN("Try again", "F5"),
  QUIT("Quit", "control Q", "control W", "meta W");

  final String hint;

  @SuppressWarnings("ImmutableEnumChecker") // List.of cannot change.
  private final List<String> keys;

  Command(String hint, String... keys) {
    this.hint = hint;
    this.keys = List.of(keys);
  }

  /** Makes the keys work anywhere in a window, except that letters type in a text field. */
  static void bindKeys(JRootPane window, Consumer<Command> obey) {
    for (Command command : values()) {
      for (String key : command.keys) {
        boolean types = key.matches("(shift )?.|SPACE|UP|DOWN|LEFT|RIGHT|END");
        window.registerKeyboardAction(
            event -> {
              Component focus =
                  KeyboardFocusManager.getCurrentKeyboardFocusManager().getFocusOwner();
              if (!passToMenu(window, KeyStroke.getKeyStroke(key), event)
                  && !(types && focus instanceof JTextField)) {
                obey.accept(command);
              }
            },
            KeyStroke.getKeyStroke(key),
            JComponent.WHEN_IN_FOCUSED_WINDOW);
      }
    }
  }

  /** An open menu binds its keys on the window too, where ours would hide them. */
  private static boolean passToMenu(JRootPane window, KeyStroke key, ActionEvent event) {
    if (MenuSelectionManager.defaultManager().getSelectedPath().length == 0) {
      return false;
    }
    Optional.ofNullable(SwingUtilities.getUIInputMap(window, JComponent.WHEN_IN_FOCUSED_WINDOW))
        .map(keys -> keys.get(key))
        .map(name -> window.getActionMap().get(name))
        .ifPresent(action -> action.actionPerformed(event));
    return true;
  }
}
