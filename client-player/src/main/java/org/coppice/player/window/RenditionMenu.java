package org.coppice.player.window;

import java.util.Comparator;
import java.util.function.Consumer;
import javax.swing.JButton;
import javax.swing.JPopupMenu;
import javax.swing.JRadioButtonMenuItem;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Renditions;

/** A button that names the rendition being played, and opens a menu of the others. */
final class RenditionMenu {
  final JButton button = Theme.tool(new JButton(), Command.RENDITION.hint, this::open);
  private final Consumer<RenditionChoice> onChoice;
  private Renditions renditions = Renditions.NONE;

  RenditionMenu(Consumer<RenditionChoice> onChoice) {
    this.onChoice = onChoice;
    button.setVisible(false);
  }

  /** It is hidden while there is nothing to choose from. */
  void show(Renditions now) {
    renditions = now;
    String playing = now.playing() == 0 ? "Best" : Units.rate(now.playingBitsPerSecond());
    button.setText(isAuto() ? "Auto: " + playing : playing);
    button.setVisible(now.all().size() > 1);
  }

  void open() {
    if (button.isShowing()) {
      JPopupMenu menu = menu();
      menu.show(button, 0, -menu.getPreferredSize().height);
    }
  }

  JPopupMenu menu() {
    JPopupMenu menu = new JPopupMenu();
    add(menu, "Auto", RenditionChoice.AUTO, isAuto());
    for (Rendition each : renditions.all()) {
      boolean isChosen = !isAuto() && each.number() == chosen();
      String rate = Units.rate(each.bitsPerSecond());
      if (each.number() == 0) {
        add(menu, "Best (" + rate + ")", RenditionChoice.BEST, isChosen);
      } else {
        add(menu, rate, new RenditionChoice.Rate(each.bitsPerSecond()), isChosen);
      }
    }
    return menu;
  }

  private void add(JPopupMenu menu, String name, RenditionChoice choice, boolean isChosen) {
    menu.add(new JRadioButtonMenuItem(name, isChosen))
        .addActionListener(event -> onChoice.accept(choice));
  }

  private boolean isAuto() {
    return renditions.choice() instanceof RenditionChoice.Auto;
  }

  /** It may not be playing yet, since a switch waits for a keyframe. */
  private int chosen() {
    if (!(renditions.choice() instanceof RenditionChoice.Rate rate)) {
      return 0;
    }
    return renditions.all().stream()
        .min(
            Comparator.comparingLong(each -> Math.abs(each.bitsPerSecond() - rate.bitsPerSecond())))
        .map(Rendition::number)
        .orElse(0);
  }
}
