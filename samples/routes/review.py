from django.urls import path

from samples.views import issuing, review

urlpatterns = [
    path("review/", review.review_page, name="review"),
    path("review/decide/", review.decide, name="review-decide"),
    path("samples/<int:pk>/reopen/", review.reopen, name="sample-reopen"),
    path("samples/<int:pk>/send-back/", review.send_back, name="sample-send-back"),
    path("projects/<int:pk>/reports/", issuing.report_list, name="reports"),
    path("projects/<int:pk>/reports/new/", issuing.report_issue, name="report-issue"),
    path("reports/<int:pk>/pdf/", issuing.report_pdf, name="report-pdf"),
]
