// The spatial depletion model of Cadigan, Wade and Nielsen (2017), written for TMB from the paper's equations.
// Biomass is in kg and areas are in m². Records run by year, then cell, then week.
#include <TMB.hpp>

// Eq. 9.
template <class Type>
density::GMRF_t<Type> field(Eigen::SparseMatrix<Type> laplacian, Type log_tau, Type log_theta) {
  Eigen::SparseMatrix<Type> identity(laplacian.rows(), laplacian.cols());
  identity.setIdentity();
  Eigen::SparseMatrix<Type> precision = exp(log_tau) * (laplacian + exp(log_theta) * identity);
  return density::GMRF(precision);
}

// Nominal effort as a share of Emax: Eqs. 7c, 7a and 7b.
template <class Type>
Type relative_effort(Type H, int saturation) {
  if (saturation == 0) return H;
  if (saturation == 1) return -log(1 - H);
  Type bend = 0.3 * 0.3 / 4, U = 2 * H - 1 - sqrt(1 + bend);
  return 1 + (U * U - bend) / (2 * U);
}

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_SPARSE_MATRIX(laplacian);
  DATA_VECTOR(area);
  DATA_IVECTOR(year);
  DATA_IVECTOR(cell);
  DATA_IVECTOR(week);
  DATA_VECTOR(catch_kg);
  DATA_VECTOR(traps);
  DATA_IVECTOR(tow_year);
  DATA_IVECTOR(tow_cell);
  DATA_VECTOR(tow_kg);
  DATA_SCALAR(M);
  DATA_INTEGER(saturation);
  DATA_INTEGER(survey_week);
  PARAMETER_VECTOR(theta);  // in the order of pafdash.estimators.spatial.parameters.P
  PARAMETER_MATRIX(log_D);
  PARAMETER_VECTOR(log_qi);
  PARAMETER_VECTOR(log_qy);  // from the second year, less the first year's
  PARAMETER_VECTOR(log_F);

  int cells = log_D.rows(), years = log_D.cols();
  Type beta = theta(1), phi = tanh(theta(5)), nll = 0;

  nll += field(laplacian, theta(8), theta(9))(vector<Type>(log_D.col(0)));
  density::GMRF_t<Type> change = field(laplacian, theta(10), theta(11));
  for (int y = 1; y < years; y++) nll += change(vector<Type>(log_D.col(y) - log_D.col(y - 1)));
  nll += field(laplacian, theta(12), theta(13))(log_qi);
  vector<Type> log_q(years);
  log_q(0) = theta(0);
  for (int y = 1; y < years; y++) {
    log_q(y) = theta(0) + log_qy(y - 1);
    nll -= dnorm(log_q(y), log_q(y - 1), exp(theta(7)), true);  // Eq. 4
  }

  matrix<Type> F_before_survey(cells, years);
  F_before_survey.setZero();
  vector<Type> area_fished(years), effort(years);
  area_fished.setZero();
  effort.setZero();
  Type F_so_far = 0, last_delta = 0;
  for (int k = 0; k < log_F.size(); k++) {
    int y = year(k), i = cell(k);
    if (k == 0 || y != year(k - 1) || i != cell(k - 1)) F_so_far = last_delta = 0;
    Type F = exp(log_F(k)), Z = F + M / 52;
    Type log_density = log_D(i, y) - M / 52 * week(k) - F_so_far;                                 // Eq. 1
    Type H = (1 - exp(-Z)) * F / Z;                                                               // Eq. 2
    Type log_q_now = log_q(y) + log_qi(i) + (beta - 1) * (log_density - log(Type(867e-6)));       // Eq. 8
    Type delta = log(traps(k)) - log(relative_effort(H, saturation) * area(i)) + log_q_now;
    nll -= dnorm(log(catch_kg(k)), log_density + log(H * area(i)), Type(0.05), true);             // Eq. 10
    nll -= dnorm(delta, phi * last_delta, exp(theta(4)), true);                                   // Eq. 12
    nll -= dnorm(log_F(k), theta(2), exp(theta(3)), true);                                        // Eq. 13
    F_so_far += F;
    last_delta = delta;
    if (week(k) < survey_week) F_before_survey(i, y) += F;
    area_fished(y) += traps(k) * exp(log_q(y) + log_qi(i));
    effort(y) += traps(k);
  }

  matrix<Type> left = (log_D.array() - M / 52 * survey_week - F_before_survey.array()).exp().matrix();
  for (int k = 0; k < tow_kg.size(); k++) nll -= dnorm(tow_kg(k), 2700 * left(tow_cell(k), tow_year(k)), exp(theta(6)), true);

  vector<Type> log_biomass(years), log_post_season(years);
  for (int y = 0; y < years; y++) {
    log_biomass(y) = log((exp(vector<Type>(log_D.col(y))) * area).sum() / 1000);
    log_post_season(y) = log((vector<Type>(left.col(y)) * area).sum() / 1000);
  }
  vector<Type> log_area_fished = log(area_fished / effort);
  ADREPORT(log_biomass);
  ADREPORT(log_post_season);
  if (log_F.size() > 0) ADREPORT(log_area_fished);
  return nll;
}
