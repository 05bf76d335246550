// For each line of its input, a table's name, asks pgJDBC for the table's columns and prints how many there are.
// Arguments: a JDBC URL and a schema.
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.util.Scanner;

public class GetColumns {
  public static void main(String[] args) throws Exception {
    try (Connection connection = DriverManager.getConnection(args[0]); Scanner input = new Scanner(System.in)) {
      while (input.hasNextLine()) {
        int count = 0;
        try (ResultSet columns = connection.getMetaData().getColumns(null, args[1], input.nextLine(), "%")) {
          while (columns.next()) count++;
        }
        System.out.println("rows: " + count);
      }
    }
  }
}
