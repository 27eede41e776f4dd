package org.coppice.browser.build;

import java.util.Set;
import java.util.stream.Stream;
import org.coppice.browser.jdk.MissingMethods;
import org.teavm.model.BasicBlock;
import org.teavm.model.ClassHolder;
import org.teavm.model.ClassHolderTransformer;
import org.teavm.model.ClassHolderTransformerContext;
import org.teavm.model.Instruction;
import org.teavm.model.MethodHolder;
import org.teavm.model.MethodReference;
import org.teavm.model.instructions.InvocationType;
import org.teavm.model.instructions.InvokeInstruction;

/** Sends calls that TeaVM would spoil to {@link MissingMethods}. */
public final class Redirects implements ClassHolderTransformer {
  private static final Set<String> MISSING =
      Set.of(
          "java.util.stream.Stream.ofNullable",
          "java.util.Collections.emptySortedMap",
          "org.bouncycastle.util.Properties.isOverrideSet");

  /** With their descriptors, since only one overload of each is replaced. */
  private static final Set<String> SLOW =
      Set.of("java.util.Arrays.copyOf([BI)[B", "java.util.Arrays.copyOfRange([BII)[B");

  private static final MethodReference DISTINCT =
      new MethodReference(Stream.class, "distinct", Stream.class);

  @Override
  public void transformClass(ClassHolder type, ClassHolderTransformerContext context) {
    for (MethodHolder method : type.getMethods()) {
      if (method.hasProgram()) {
        method.getProgram().getBasicBlocks().forEach(Redirects::redirect);
      }
    }
  }

  private static void redirect(BasicBlock block) {
    for (Instruction instruction : block) {
      if (instruction instanceof InvokeInstruction call) {
        MethodReference target = call.getMethod();
        if (MISSING.contains(target.getClassName() + "." + target.getName())
            || SLOW.contains(target.toString())) {
          call.setMethod(
              new MethodReference(MissingMethods.class.getName(), target.getDescriptor()));
        } else if (target.equals(DISTINCT)) {
          call.setArguments(call.getInstance());
          call.setInstance(null);
          call.setType(InvocationType.SPECIAL);
          call.setMethod(
              new MethodReference(MissingMethods.class, "distinct", Stream.class, Stream.class));
        }
      }
    }
  }
}
