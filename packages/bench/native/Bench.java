import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.util.Scanner;
import java.util.function.IntUnaryOperator;
import org.jcsp.lang.CSProcess;
import org.jcsp.lang.Channel;
import org.jcsp.lang.ChannelInput;
import org.jcsp.lang.ChannelOutput;
import org.jcsp.lang.One2OneChannelInt;
import org.jcsp.lang.Parallel;
import org.jcsp.net.NetChannelEnd;
import org.jcsp.net.NetChannelLocation;
import org.jcsp.net.Node;
import org.jcsp.net.tcpip.TCPIPAddressID;

/** Java JCSP's rows. It answers each number on its input with a sample. */
public class Bench {
  private static final String LOOPBACK = "127.0.0.1";
  /** As long as the other contenders' small message. */
  private static final int MESSAGE_BYTES = 36;
  private static final PrintStream answers = System.out;

  public static void main(String[] args) throws Exception {
    System.setOut(System.err); // JCSP logs there.
    if (args[0].equals("receiver")) receive();
    IntUnaryOperator work = args[0].equals("tcp") ? connect() : Bench::commsTime;
    for (Scanner requests = new Scanner(System.in); requests.hasNextInt(); ) {
      int n = requests.nextInt();
      long start = System.nanoTime();
      int sum = work.applyAsInt(n);
      answers.println("{\"ms\":" + (System.nanoTime() - start) / 1e6 + ",\"checksum\":" + sum + "}");
    }
    System.exit(0);
  }

  private static int commsTime(int n) {
    One2OneChannelInt a = Channel.one2oneInt(), b = Channel.one2oneInt();
    One2OneChannelInt c = Channel.one2oneInt(), d = Channel.one2oneInt();
    int[] sum = {0};
    Parallel network = new Parallel(new CSProcess[] {
      () -> {
        for (int i = 0, value = 0; i < n; i++) {
          a.out().write(value);
          value = c.in().read();
        }
      },
      () -> {
        for (int i = 0; i < n; i++) {
          int value = a.in().read();
          d.out().write(value);
          b.out().write(value);
        }
      },
      () -> {
        for (int i = 0; i < n; i++) c.out().write(b.in().read() + 1);
      },
      () -> {
        for (int i = 0; i < n; i++) sum[0] += d.in().read();
      },
    });
    network.run();
    network.releaseAllThreads();
    return sum[0];
  }

  private static int listen() throws Exception {
    Node.getInstance().init(new TCPIPAddressID(LOOPBACK, 0, false));
    return ((TCPIPAddressID) Node.getInstance().getNodeID().getAddresses()[0]).getPort();
  }

  /** Prints its port, and then a sum for each empty message. It ends when its input does. */
  private static void receive() throws Exception {
    int port = listen();
    ChannelInput input = NetChannelEnd.createNet2One("bench");
    new Thread(() -> {
      new Scanner(System.in).hasNext();
      System.exit(0);
    }).start();
    answers.println(port);
    while (true) {
      int sum = 0;
      for (byte[] message; (message = (byte[]) input.read()).length > 0; ) sum += ByteBuffer.wrap(message).getInt();
      answers.println(sum);
    }
  }

  private static IntUnaryOperator connect() throws Exception {
    String java = ProcessHandle.current().info().command().orElse("java");
    Process receiver = new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), "Bench", "receiver")
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
    Scanner reports = new Scanner(receiver.getInputStream());
    listen();
    TCPIPAddressID address = new TCPIPAddressID(LOOPBACK, reports.nextInt(), false);
    ChannelOutput output = NetChannelEnd.createOne2Net(new NetChannelLocation(address, "bench"));
    return n -> {
      for (int id = 0; id < n; id++) output.write(ByteBuffer.allocate(MESSAGE_BYTES).putInt(id).array());
      output.write(new byte[0]);
      return reports.nextInt();
    };
  }
}
