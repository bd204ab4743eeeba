// Times y = A x over plus-times in SuiteSparse:GraphBLAS.
//
//	multiply GRAPH WEIGHTED VECTOR PRODUCT TRIALS
//
// GRAPH is a serialized graph of GAP's and WEIGHTED is true or false. VECTOR
// and PRODUCT hold an "id value" line for every vertex.
#include <GraphBLAS.h>
#include <inttypes.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition)                                               \
	do {                                                             \
		if (!(condition)) {                                      \
			fprintf(stderr, "multiply: failed: %s\n", #condition); \
			exit(1);                                         \
		}                                                        \
	} while (0)
#define CALL(call) REQUIRE((call) == GrB_SUCCESS)

// Without weights the matrix stores one value for all entries, the library's fast form.
static GrB_Matrix read_matrix(const char *path, bool weighted, GrB_Index *n) {
	FILE *file = fopen(path, "rb");
	GrB_Index m;
	REQUIRE(file && fgetc(file) != EOF && fread(&m, 8, 1, file) == 1 && fread(n, 8, 1, file) == 1);
	size_t width = weighted ? 2 : 1, distinct = weighted ? m : 1;
	GrB_Index *offsets = malloc(8 * (*n + 1)), *columns = malloc(8 * m);
	double *values = malloc(8 * distinct);
	uint32_t *records = malloc(4 * width * m);
	REQUIRE(offsets && columns && values && records);
	REQUIRE(fread(offsets, 8, *n + 1, file) == *n + 1 && fread(records, 4 * width, m, file) == m);
	for (size_t i = 0; i < m; i++) columns[i] = records[width * i];
	for (size_t i = 0; i < distinct; i++) values[i] = weighted ? records[2 * i + 1] : 1;
	free(records);
	fclose(file);

	GrB_Matrix matrix;
	CALL(GrB_Matrix_new(&matrix, GrB_FP64, *n, *n));
	CALL(GxB_Matrix_pack_CSR(matrix, &offsets, &columns, (void **)&values, 8 * (*n + 1), 8 * m, 8 * distinct,
				 !weighted, false, NULL));
	return matrix;
}

static GrB_Vector read_vector(const char *path, GrB_Index n) {
	FILE *file = fopen(path, "r");
	double *values = malloc(8 * n);
	REQUIRE(file && values);
	for (GrB_Index i = 0; i < n; i++) REQUIRE(fscanf(file, "%*s %lf", &values[i]) == 1);
	fclose(file);

	GrB_Vector vector;
	CALL(GrB_Vector_new(&vector, GrB_FP64, n));
	CALL(GxB_Vector_pack_Full(vector, (void **)&values, 8 * n, false, NULL));
	return vector;
}

static void write_vector(const char *path, GrB_Vector vector, GrB_Index n) {
	FILE *file = fopen(path, "w");
	REQUIRE(file);
	for (GrB_Index i = 0; i < n; i++) {
		double value = 0; // an empty row has no entry
		REQUIRE(GrB_Vector_extractElement_FP64(&value, vector, i) >= GrB_SUCCESS);
		fprintf(file, "%" PRIu64 "\t%.17g\n", i, value);
	}
	REQUIRE(fclose(file) == 0);
}

int main(int argc, char **argv) {
	REQUIRE(argc == 6);
	CALL(GrB_init(GrB_NONBLOCKING));
	GrB_Index n;
	GrB_Matrix matrix = read_matrix(argv[1], strcmp(argv[2], "true") == 0, &n);
	GrB_Vector x = read_vector(argv[3], n), y;
	CALL(GrB_Vector_new(&y, GrB_FP64, n));
	for (int trial = atoi(argv[5]); trial > 0; trial--) {
		double start = omp_get_wtime();
		CALL(GrB_mxv(y, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, matrix, x, NULL));
		CALL(GrB_Vector_wait(y, GrB_MATERIALIZE));
		printf("Trial Time: %.6f\n", omp_get_wtime() - start);
	}
	write_vector(argv[4], y, n);
	return 0;
}
