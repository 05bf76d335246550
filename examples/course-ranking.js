// The two best students of each course, from three CSV files: node examples/course-ranking.js
import { avg, broadcast, col, connect, desc, rank, round } from 'bulti/client';

const spark = await connect({ url: process.env.BULTI_URL, password: process.env.BULTI_PASSWORD });
const [students, courses, scores] = ['students', 'courses', 'scores'].map((name) =>
  spark.read.csv(`${import.meta.dirname}/data/${name}.csv`, { header: true }),
);

await scores
  .join(broadcast(students), 'student_id')
  .join(broadcast(courses), 'course_id')
  .groupBy('course', 'student_id', 'student')
  .agg(round(avg('score'), 1).alias('average'))
  .withColumn('place', rank().over({ partitionBy: ['course'], orderBy: [desc('average')] }))
  .where(col('place').le(2))
  .select('course', 'place', 'student', 'average')
  .orderBy('course', 'place', 'student')
  .show();

await spark.close();
