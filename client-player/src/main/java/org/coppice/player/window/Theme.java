package org.coppice.player.window;

import com.formdev.flatlaf.FlatClientProperties;
import com.formdev.flatlaf.FlatDarkLaf;
import com.formdev.flatlaf.FlatLaf;
import com.formdev.flatlaf.util.UIScale;
import java.awt.BasicStroke;
import java.awt.BorderLayout;
import java.awt.Color;
import java.awt.Component;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.GridBagConstraints;
import java.awt.GridBagLayout;
import java.awt.Insets;
import java.awt.RenderingHints;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import javax.swing.AbstractButton;
import javax.swing.BorderFactory;
import javax.swing.JButton;
import javax.swing.JComponent;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JPopupMenu;
import javax.swing.JTextArea;
import javax.swing.JTextField;
import javax.swing.UIManager;
import javax.swing.text.DefaultCaret;
import javax.swing.text.JTextComponent;
import org.jspecify.annotations.Nullable;

/** The player's look, which matches the web pages', and the widgets that go with it. */
final class Theme {
  static final Color PAGE = new Color(0x0f1412);
  static final Color CARD = new Color(0x171e1b);
  static final Color LINE = new Color(0x29332e);
  static final Color TEXT = new Color(0xe7eee9);
  static final Color FAINT = new Color(0x93a39a);
  static final Color GOOD = new Color(0x45c486);
  static final Color WARN = new Color(0xe9a23b);
  static final Color BAD = new Color(0xf2707a);

  /** Of the column in the middle of a page. */
  static final int PAGE_WIDTH = 540;

  private static final int[] TREES = {
    0x45c486, 0x58a6f2, 0xe9a23b, 0xee6f8f, 0xa78bfa, 0x8fa3ad, 0x2cc5c9, 0xb5c43c, 0xd98ae0
  };

  private Theme() {}

  static void install() {
    FlatLaf.setGlobalExtraDefaults(
        Map.of(
            "@background",
            hex(CARD),
            "@foreground",
            hex(TEXT),
            "@componentBackground",
            hex(PAGE),
            "@accentColor",
            hex(GOOD),
            "Component.arc",
            "8",
            "TextComponent.arc",
            "8",
            "Button.arc",
            "8",
            "ScrollBar.thumbArc",
            "999",
            "ScrollBar.track",
            hex(CARD),
            "ScrollBar.thumbInsets",
            "2,2,2,2"));
    FlatDarkLaf.setup();
  }

  private static String hex(Color color) {
    return String.format(Locale.ROOT, "#%06x", color.getRGB() & 0xFFFFFF);
  }

  static Color tree(int tree) {
    return new Color(TREES[tree % TREES.length]);
  }

  /** A length, on a display whose fonts are larger than usual. */
  static int px(int length) {
    return UIScale.scale(length);
  }

  static Graphics2D smooth(Graphics graphics) {
    Graphics2D g = (Graphics2D) graphics.create();
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    g.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    return g;
  }

  static BasicStroke pen(float width) {
    return new BasicStroke(width, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND);
  }

  /** A label that never takes its text for HTML, as Swing's own would. */
  static JLabel label(String text, Color color) {
    JLabel label = new JLabel();
    label.putClientProperty("html.disable", true);
    label.setText(text);
    label.setForeground(color);
    return label;
  }

  /** Plain text that wraps. */
  static JTextArea paragraph(String text, Color color) {
    JTextArea area = new JTextArea();
    ((DefaultCaret) area.getCaret()).setUpdatePolicy(DefaultCaret.NEVER_UPDATE);
    area.setText(text);
    area.setLineWrap(true);
    area.setWrapStyleWord(true);
    area.setEditable(false);
    area.setFocusable(false);
    area.setOpaque(false);
    area.setBorder(BorderFactory.createEmptyBorder());
    area.setFont(UIManager.getFont("Label.font"));
    area.setForeground(color);
    return area;
  }

  /** Shows the text, and hides the component when there is none. */
  static void setText(JTextComponent component, String text) {
    if (!component.getText().equals(text)) {
      component.setText(text);
    }
    component.setVisible(!text.isEmpty());
  }

  /** A failure is worded for the command line, where it follows the program's name. */
  static String sentence(String text) {
    return text.isEmpty() || text.endsWith(".")
        ? text
        : text.substring(0, 1).toUpperCase(Locale.ROOT) + text.substring(1) + ".";
  }

  /** Takes one of FlatLaf's fonts, such as "+4 bold". */
  static <C extends JComponent> C font(C component, String font) {
    component.putClientProperty(FlatClientProperties.STYLE, "font: " + font);
    return component;
  }

  static <C extends JComponent> C padded(C component, int vertical, int horizontal) {
    component.setBorder(
        BorderFactory.createEmptyBorder(
            px(vertical), px(horizontal), px(vertical), px(horizontal)));
    return component;
  }

  /** A flat button. Clicking it leaves the focus alone, so that the keys keep their meaning. */
  static <B extends AbstractButton> B tool(B button, String name, Runnable action) {
    button.putClientProperty(
        FlatClientProperties.BUTTON_TYPE, FlatClientProperties.BUTTON_TYPE_TOOLBAR_BUTTON);
    button.setMargin(new Insets(6, 6, 6, 6));
    button.setRequestFocusEnabled(false);
    button.setToolTipText(name);
    button.getAccessibleContext().setAccessibleName(name);
    button.addActionListener(event -> action.run());
    return button;
  }

  static JButton primary(String text, Runnable action) {
    JButton button = new JButton(text);
    button.putClientProperty(
        FlatClientProperties.STYLE,
        "background: #45c486; focusedBackground: #45c486; hoverBackground: #5fd39a;"
            + " pressedBackground: #38a872; foreground: #0f1412; borderWidth: 0; font: bold;"
            + " margin: 7,18,7,18");
    button.addActionListener(event -> action.run());
    return button;
  }

  static JButton secondary(String text, Runnable action) {
    JButton button = new JButton(text);
    button.setMargin(new Insets(7, 18, 7, 18));
    button.addActionListener(event -> action.run());
    return button;
  }

  /** A text field with a hint, and with the menu that people who paste with the mouse expect. */
  static JTextField field(String hint) {
    JTextField field = new JTextField();
    field.putClientProperty(FlatClientProperties.PLACEHOLDER_TEXT, hint);
    field.getAccessibleContext().setAccessibleName(hint);
    field.setMargin(new Insets(6, 8, 6, 8));
    JPopupMenu menu = new JPopupMenu();
    menu.add("Copy").addActionListener(event -> field.copy());
    menu.add("Paste").addActionListener(event -> field.paste());
    field.setComponentPopupMenu(menu);
    return field;
  }

  /** Parts side by side. The middle one takes the room that is left. */
  static JPanel row(
      @Nullable Component start, @Nullable Component middle, @Nullable Component end) {
    JPanel row = new JPanel(new BorderLayout(px(8), 0));
    row.setOpaque(false);
    Optional.ofNullable(start).ifPresent(part -> row.add(part, BorderLayout.LINE_START));
    Optional.ofNullable(middle).ifPresent(part -> row.add(part, BorderLayout.CENTER));
    Optional.ofNullable(end).ifPresent(part -> row.add(part, BorderLayout.LINE_END));
    return row;
  }

  /** Parts side by side, each at its own size. */
  static JPanel line(int gap, Component... parts) {
    JPanel line = new JPanel(new GridBagLayout());
    line.setOpaque(false);
    GridBagConstraints place = new GridBagConstraints();
    for (Component part : parts) {
      line.add(part, place);
      place.insets = new Insets(0, px(gap), 0, 0);
    }
    return line;
  }
}
