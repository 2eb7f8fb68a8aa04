# Fits spatial.cpp, already compiled, to a case that benchmarks/spatial.py wrote. Prints the answers as JSON.
# Usage: Rscript spatial.R LIBRARY CASE
suppressPackageStartupMessages(library(TMB))
arguments <- commandArgs(trailingOnly = TRUE)
dyn.load(dynlib(arguments[1]))
case <- jsonlite::fromJSON(arguments[2])
data <- lapply(case$data, as.numeric)
adjacent <- Matrix::sparseMatrix(case$pairs[, 1] + 1, case$pairs[, 2] + 1, x = 1, dims = rep(length(data$area), 2))
adjacent <- adjacent + Matrix::t(adjacent)
data$laplacian <- as(Matrix::Diagonal(x = Matrix::rowSums(adjacent)) - adjacent, "TsparseMatrix")
start <- lapply(case$start, function(values) if (length(values)) values else numeric(0))

model <- MakeADFun(
  data, start,
  map = list(theta = factor(ifelse(case$free, seq_along(case$free), NA))),
  random = c("log_D", "log_qi", "log_qy", "log_F"), DLL = "spatial", silent = TRUE
)
at_start <- list(value = as.numeric(model$fn()), gradient = as.numeric(model$gr()))
found <- nlminb(model$par, model$fn, model$gr, control = list(iter.max = 500, eval.max = 1000))
errors <- sdreport(model, getReportCovariance = FALSE)

cat(jsonlite::toJSON(list(
  at_start = at_start,
  value = found$objective,
  theta = unname(found$par),
  theta_errors = unname(sqrt(diag(errors$cov.fixed))),
  totals = split(unname(errors$value), names(errors$value)),
  total_errors = split(errors$sd, names(errors$value)),
  converged = found$convergence == 0 && errors$pdHess,
  gradients = unname(found$evaluations[2])
), auto_unbox = TRUE, digits = 12))
